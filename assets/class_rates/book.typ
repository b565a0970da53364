#let book = json(bytes(sys.inputs.filing))
#let navy = rgb("#1f3a5f")
#let grey = rgb("#555b66")
#let red = rgb("#a23b3b")

// Everything stands on rows of one height. The page grows for more years or partitions than a letter page holds.
#let (pitch, labels, narrowest) = (16pt, 60pt, 64pt)
#let width = calc.max(7.1in, labels + narrowest * book.heads.len())
#let column = (width - labels) / book.heads.len()
#let amounts = 7
#let pure-premiums = amounts + book.years.len() + 3
#let rate = pure-premiums + book.pure_premium_lines.len() + 2
#let remark = rate + book.rate_lines.len() + 0.5
#let notes = remark + 5

#set document(title: "Class book: " + book.title)
#set text(font: ("Libertinus Serif", "DejaVu Sans"), size: 10pt, lang: "en", number-width: "tabular")
#set text(top-edge: 11pt, bottom-edge: -5pt)
#set par(leading: 0pt, spacing: 0pt, linebreaks: "simple")

#let at(row, body) = place(dy: row * pitch, body)
// Its right edge is that of the column.
#let in-column(number, row, body) = place(
  right,
  dx: (number + 1 - book.heads.len()) * column - 4pt,
  dy: row * pitch,
  body,
)
#let shaded(row) = at(row, rect(width: 100%, height: pitch, fill: rgb("#e8edf4")))
#let ruled(row, stroke) = at(row, line(length: 100%, stroke: stroke))
#let section(row, title, lines) = {
  at(row - 1, text(navy, weight: "bold", title))
  ruled(row, 0.6pt + navy)
  at(row, lines.join("\n"))
}

#let form() = {
  at(-2, text(8pt, grey, book.title))
  place(right, dy: -2 * pitch, text(8pt, grey)[Class book])
  at(-1.3, text(8pt, red, weight: "bold", book.marks.join(". ", default: "")))
  shaded(pure-premiums + 3)
  shaded(rate + 3)
  section(amounts, "Policy year", book.years + ("All years",))
  ruled(amounts + book.years.len(), 0.3pt + grey)
  place(right, dx: -4pt, dy: (amounts - 2.2) * pitch, text(grey, emph[Adjusted losses]))
  for (number, head) in book.heads.enumerate() {
    let head = box(width: column - 6pt, height: pitch, align(right + bottom, text(navy, weight: "bold", head)))
    in-column(number, amounts - 1, head)
  }
  section(pure-premiums, "Pure premiums", book.pure_premium_lines)
  section(rate, "Rate", book.rate_lines)
  at(notes, {
    set text(8pt, grey, top-edge: 8pt, bottom-edge: -3pt)
    par(book.basis)
    v(4pt)
    for (line, formula) in book.footnotes { par[#strong(line) = #formula] }
  })
}

#set page(
  width: width + 1.4in,
  height: calc.max(11in, (notes + 8) * pitch + 1.7in),
  margin: (x: 0.7in, top: 1in, bottom: 0.7in),
)
#show heading: it => text(18pt, navy, weight: "bold", it.body)

#let filled-in(it) = {
  at(0.5, heading("Class " + it.code))
  at(2, text(navy, weight: "bold", it.name))
  at(3, it.groups)
  for (number, figures) in it.amounts.enumerate() { in-column(number, amounts, figures) }
  for (number, figures) in it.pure_premiums.enumerate() { in-column(number + book.before_losses, pure-premiums, figures) }
  in-column(book.heads.len() - 1, rate, it.rate)
  if it.remark != "" { at(remark, emph(it.remark)) }
}

// A first pass makes the blank form, and the second has that behind each page.
#if "form" not in book { form() } else {
  set page(background: image(bytes(book.form), format: "pdf"))
  for it in book.pages { page(filled-in(it)) }
}
