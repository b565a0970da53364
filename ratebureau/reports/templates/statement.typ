#let it = json(bytes(sys.inputs.filing))
#let navy = rgb("#1f3a5f")
#let grey = rgb("#555b66")
#let red = rgb("#a23b3b")

#set document(title: it.title)
#set text(font: ("Libertinus Serif", "DejaVu Sans"), size: 9.5pt, lang: "en", number-width: "tabular", hyphenate: false)
#set page(
  paper: "us-letter",
  margin: (x: 0.7in, top: 0.9in, bottom: 0.8in),
  header: context {
    set text(8pt, grey)
    if here().page() > 1 { it.title }
    if it.marks.len() > 0 { block(above: 4pt, text(red, weight: "bold", it.marks.join(". "))) }
  },
  footer: context text(8pt, grey)[#it.footer #h(1fr) #counter(page).display("1 of 1", both: true)],
)
#show heading: set text(11pt, navy)
#show heading: set block(above: 16pt, below: 6pt)

#let rule = table.hline(stroke: 0.6pt + navy)
// A long name with no space in it would run over its neighbours.
#let wrapped(name) = if name.len() > 16 { name.clusters().chunks(8).map(piece => piece.join()).join(sym.zws) } else { name }

#let figures(part) = {
  let labels = part.label_heads.len()
  let width = labels + part.heads.len()
  // The total's label takes the blank cells beside it.
  let total = if part.total.len() > 0 {
    let span = 1 + part.total.slice(1).position(cell => cell != "")
    (table.hline(stroke: 0.3pt + grey), table.cell(colspan: span, strong(part.total.first())))
    part.total.slice(span).map(strong)
  }
  let is-long = part.rows.len() > 40
  set text(8.5pt) if is-long
  table(
    columns: if labels == 0 { (1fr,) * width } else { (auto,) * (labels - 1) + (1fr,) + (auto,) * part.heads.len() },
    fill: (_, y) => if is-long and y > 0 and calc.even(y) { rgb("#f1f4f8") },
    stroke: none,
    inset: (x: 5pt, y: if is-long { 2.6pt } else { 3pt }),
    align: (x, _) => if x < labels { left + bottom } else { right + bottom },
    rule,
    ..if part.is_headed {
      (table.header(..(part.label_heads + part.heads).map(head => text(navy, weight: "bold", head)), rule),)
    },
    ..part.rows.flatten().map(cell => if cell.contains(" ") { cell } else { wrapped(cell) }),
    ..total,
    rule,
  )
}

#text(17pt, navy, weight: "bold", it.title)
#block(above: 8pt, text(grey, it.context))
#block(above: 10pt, fill: rgb("#e8edf4"), inset: 8pt, width: 100%, text(13pt, navy, weight: "bold", it.result))

#for part in it.parts {
  block(breakable: part.rows.len() > 15, {
    heading(part.title)
    if part.lead != "" { block(sticky: true, below: 6pt, text(8.5pt, grey, part.lead)) }
    if part.rows.len() > 0 { figures(part) }
    if part.note != "" { block(above: 6pt, text(8.5pt, grey, part.note)) }
  })
  v(6pt)
}
