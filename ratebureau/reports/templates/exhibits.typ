#let filing = json(bytes(sys.inputs.filing))
#let navy = rgb("#1f3a5f")
#let grey = rgb("#555b66")
#let red = rgb("#a23b3b")

#set document(title: filing.title)
#set text(font: ("Libertinus Serif", "DejaVu Sans"), size: 10pt, lang: "en", number-width: "tabular")
#set page(
  paper: "us-letter",
  margin: (x: 0.7in, top: 0.95in, bottom: 0.8in),
  header: context {
    set text(8pt, grey)
    let studies = query(heading.where(level: 1)).filter(h => h.location().page() <= here().page())
    if here().page() > 1 [#filing.title #h(1fr) #if studies.len() > 0 { studies.last().body }]
    if filing.marks.len() > 0 { block(above: 4pt, text(red, weight: "bold", filing.marks.join(". "))) }
  },
  footer: context align(center, text(8pt, grey, counter(page).display("1 of 1", both: true))),
)
#show heading: set text(navy)
#show heading.where(level: 1): set text(16pt)
#show heading.where(level: 2): set text(11pt)
#show heading.where(level: 2): set block(above: 16pt, below: 6pt)
#show outline.entry.where(level: 1): set text(weight: "bold")
#show outline.entry.where(level: 1): set block(above: 9pt)

#let rule = table.hline(stroke: 0.6pt + navy)

#let letter(mark) = text(red, weight: "bold", super(typographic: false, size: 0.85em, baseline: -0.3em, mark))

// A note's letter hangs outside the column, so that the digits stay in line.
#let entry(it) = if type(it) == str { it } else {
  box(if it.struck { text(grey, strike(stroke: 0.7pt + red, it.text)) } else { it.text })
  box(width: 0pt, align(left, box(width: 2em, letter(it.mark))))
}

#let figures(part, rows) = {
  let labels = part.label_heads.len()
  let width = labels + part.heads.len()
  let stretch = part.wide or part.columns > 1 or part.triangle
  let head(label) = text(navy, weight: "bold", label.replace(regex("^\\(\\w+\\) "), m => m.text.trim() + "\n"))
  set text(if stretch { 8.5pt } else { 9.5pt }, hyphenate: false)
  table(
    columns: if stretch { part.widths.map(characters => characters * 1fr) } else if part.heads.len() > 3 {
      (auto,) * labels + (1fr,) * part.heads.len()
    } else { (auto,) * labels + (1.15in,) * part.heads.len() },
    stroke: none,
    inset: if part.triangle { (x: 2.5pt, y: 2pt) } else { (x: 4pt, y: 3pt) },
    align: (x, _) => if x < labels { left + bottom } else { right + bottom },
    rule,
    ..if part.heads != ("",) { (table.header(..(part.label_heads + part.heads).map(head), rule),) },
    ..rows.map(row => if row.mark != "" {
      (table.cell(colspan: width, text(8pt)[#letter(row.mark) #emph(row.labels.at(0))]),)
    } else if row.entries.len() == 0 {
      (table.header(level: 2, table.cell(colspan: width, fill: rgb("#e8edf4"), strong(row.labels.at(0)))),)
    } else {
      let cells = row.labels + row.entries.map(entry)
      if row.total or row.ruled { (table.hline(stroke: 0.3pt + grey),) }
      if row.total { cells.map(strong) } else { cells }
    }).flatten(),
    rule,
  )
}

// A long, narrow table runs down several columns of each page.
#let in-columns(part) = {
  let pages = calc.ceil(part.rows.len() / (part.columns * 50))
  let each = calc.ceil(part.rows.len() / (part.columns * pages))
  for page in part.rows.chunks(each * part.columns) {
    block(breakable: false, grid(
      columns: (1fr,) * part.columns,
      column-gutter: 10pt,
      ..page.chunks(each).map(rows => figures(part, rows)),
    ))
  }
}

#let exhibit(it, outlined: true) = block(
  breakable: it.parts.map(part => part.rows.len()).sum(default: 0) > 30,
  above: 16pt,
  {
    heading(level: 2, outlined: outlined, if it.number != "" [#it.number. #it.title] else { it.title })
    if outlined { block(sticky: true, below: 7pt, text(9pt, grey, it.description)) }
    if it.caption != "" { block(sticky: true, below: 5pt, text(8.5pt, emph(it.caption))) }
    for part in it.parts {
      if part.columns > 1 { in-columns(part) } else {
        block(above: 6pt, breakable: not part.triangle or part.rows.len() > 52, figures(part, part.rows))
      }
    }
    if it.footnotes.len() > 0 {
      set text(8pt, grey)
      set par(hanging-indent: 12pt, spacing: 4pt, leading: 3pt)
      block(above: 7pt, for (line, formula) in it.footnotes { par[#strong(line) = #formula] })
    }
  },
) + for chart in it.charts {
  block(breakable: false, above: 10pt, {
    image(bytes(chart.svg), format: "svg", width: 100%, alt: chart.caption)
    block(above: 2pt, text(8pt, grey, chart.caption))
  })
}

#let pairs(rows, ..options) = table(stroke: none, inset: (x: 4pt, y: 3.2pt), ..options, rule, ..rows.flatten(), rule)

#v(0.3in)
#let (name, effective) = (filing.title.split(", ").slice(0, -1).join(", "), filing.title.split(", ").last())
#text(22pt, navy, weight: "bold", name)
#block(above: 10pt, text(14pt, navy, upper(effective.first()) + effective.slice(1)))
#if filing.note != "" { block(text(grey, filing.note)) }
#v(8pt)
#heading(level: 1)[Summary of indications]
#for (study, rows) in filing.headlines {
  block(breakable: false, width: 75%, above: 13pt, {
    block(below: 4pt, text(navy, weight: "bold", study))
    set text(9.5pt)
    pairs(rows, columns: (1fr, auto), align: (left, right))
  })
}

#if filing.studies.len() > 2 { pagebreak() } else { v(14pt) }
#{
  set text(9pt)
  outline(title: [Contents], depth: 2, indent: 12pt)
}

#for study in filing.studies {
  pagebreak(weak: true)
  heading(level: 1, study.title)
  for it in study.exhibits { exhibit(it) }
}

#pagebreak(weak: true)
= Sources and assumptions
#{
  set text(9pt)
  pairs(filing.provenance, columns: (auto, 1fr))
}
Each line is rounded as printed, with ties away from zero, and later lines use the rounded value.
#for it in filing.assumptions { exhibit(it, outlined: false) }
