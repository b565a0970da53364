#let filing = json(bytes(sys.inputs.filing))
#let navy = rgb("#1f3a5f")
#let grey = rgb("#555b66")
#let blue = rgb("#0b5cad")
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

// Running text, from reports/prose.py. Its strings are only ever set as text.
#let prose(nodes) = for node in nodes {
  if type(node) == str { node } else {
    let (tag, children) = (node.tag, node.children)
    let items() = children.map(item => prose(item.children))
    if tag == "ul" { list(..items()) } else if tag == "ol" { enum(start: node.start, ..items()) } else if tag == "table" {
      let rows = children.map(part => part.children).flatten().map(row => row.children)
      let cells(row, style) = row.map(cell => style(prose(cell.children)))
      table(
        columns: rows.first().len(),
        align: rows.first().map(cell => (left: left, center: center, right: right).at(cell.align)),
        stroke: none,
        inset: (x: 5pt, y: 3pt),
        rule,
        table.header(..cells(rows.first(), it => text(navy, strong(it))), rule),
        ..rows.slice(1).map(row => cells(row, it => it)).flatten(),
        rule,
      )
    } else {
      let body = [#prose(children)]
      if tag == "a" { link(label(node.table), text(blue, body)) } else if tag == "p" { parbreak() + body + parbreak() } else if tag == "h" {
        block(sticky: true, above: 12pt, below: 7pt, text(navy, weight: "bold", body))
      } else if tag == "strong" { strong(body) } else if tag == "em" { emph(body) } else if tag == "br" { linebreak() } else if tag == "hr" {
        line(length: 100%, stroke: 0.3pt + grey)
      } else if tag == "blockquote" { pad(left: 1.5em, text(grey, body)) } else if tag in ("code", "pre") {
        let code = text(font: "DejaVu Sans Mono", size: 0.82em, body)
        if tag == "pre" { block(code) } else { code }
      } else { body }
    }
  }
}

#let note(nodes) = if nodes.len() > 0 { block(above: 10pt, below: 14pt, width: 100%, text(10.5pt, prose(nodes))) }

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
  let is-close = part.triangle or rows.len() > 45
  set text(if stretch or is-close { 8.5pt } else { 9.5pt }, hyphenate: false)
  table(
    columns: if stretch { part.widths.map(characters => characters * 1fr) } else if part.heads.len() > 3 {
      (auto,) * labels + (1fr,) * part.heads.len()
    } else { (auto,) * labels + (1.15in,) * part.heads.len() },
    stroke: none,
    inset: (x: if part.triangle { 2.5pt } else { 4pt }, y: if is-close { 2pt } else { 2.7pt }),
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

// A long, narrow table runs down several columns, in blocks that are short enough to fill a page.
#let in-columns(part) = {
  let blocks = calc.ceil(part.rows.len() / (part.columns * 17))
  let each = calc.ceil(part.rows.len() / (part.columns * blocks))
  for own in part.rows.chunks(each * part.columns) {
    block(breakable: false, above: 6pt, grid(
      columns: (1fr,) * part.columns,
      column-gutter: 10pt,
      ..own.chunks(each).map(rows => figures(part, rows)),
    ))
  }
}

#let footnotes(notes) = {
  set text(8pt, grey)
  set par(hanging-indent: 12pt, spacing: 4pt, leading: 3pt)
  let column(own) = for (line, formula) in own { par(strong(line) + prose(formula)) }
  let halves = if notes.len() > 3 { notes.chunks(calc.ceil(notes.len() / 2)) } else { (notes,) }
  block(above: 7pt, breakable: false, grid(columns: (1fr,) * halves.len(), column-gutter: 16pt, ..halves.map(column)))
}

#let is-long(it) = it.parts.map(part => part.rows.len()).sum(default: 0) > 14

// A long exhibit starts on a page only if some of its rows can.
#let exhibit(it, outlined: true) = if is-long(it) { block(breakable: false, height: 1.7in, spacing: 0pt) + v(-1.7in) } + block(
  breakable: is-long(it),
  above: 16pt,
  {
    [#heading(level: 2, outlined: outlined, bookmarked: true, it.title)#label(it.name)]
    if outlined { block(sticky: true, below: 7pt, text(9pt, grey, prose(it.description))) }
    if it.caption != "" { block(sticky: true, below: 5pt, text(8.5pt, emph(it.caption))) }
    if it.abreast > 1 {
      let cells = it.parts.map(part => block(breakable: false, figures(part, part.rows)))
      grid(columns: (1fr,) * it.abreast, column-gutter: 12pt, row-gutter: 8pt, ..cells)
    } else {
      for part in it.parts {
        if part.columns > 1 { in-columns(part) } else {
          block(above: 6pt, breakable: not part.triangle or part.rows.len() > 52, figures(part, part.rows))
        }
      }
    }
    if it.footnotes.len() > 0 { footnotes(it.footnotes) }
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
#block(above: 10pt, text(9.5pt, grid(
  columns: (auto, 1fr),
  column-gutter: 12pt,
  row-gutter: 5pt,
  ..filing.cover.map(((name, said)) => (text(grey, name), said)).flatten(),
)))
#heading(level: 1)[Summary of indications]
#note(filing.summary)
#for (study, rows) in filing.headlines {
  block(breakable: false, above: 13pt, {
    block(below: 4pt, text(navy, weight: "bold", study))
    set text(9.5pt)
    let cells = rows.map(((label, cited, figure)) => (label, strong(figure), text(8.5pt, [#prose(cited)])))
    pairs(cells, columns: (1fr, auto, 1.1in), align: (left, right, right))
  })
}

#block(breakable: false, height: 2.8in, above: 18pt, below: 0pt) #v(-2.8in)
#{
  set text(8.5pt)
  set par(leading: 4.4pt)
  heading(level: 1, outlined: false, bookmarked: true)[Contents]
  let entries = outline(title: none, depth: 2, indent: 8pt)
  if filing.studies.len() > 3 { columns(2, gutter: 20pt, entries) } else { entries }
}

#pagebreak(weak: true)
#for study in filing.studies {
  // A study starts on a page only if its first exhibit can.
  block(breakable: false, height: 2.8in, above: 26pt, below: 0pt) + v(-2.8in)
  heading(level: 1, study.title)
  note(study.note)
  for it in study.exhibits { exhibit(it) }
}

#block(breakable: false, height: 2.8in, above: 26pt, below: 0pt) #v(-2.8in)
= The data and the selections
#note(filing.data.note)
#for section in filing.data.sections {
  heading(level: 2, outlined: false, bookmarked: true, section.title)
  if section.rows.len() == 0 { text(9.5pt, section.otherwise) } else {
    set text(9pt)
    let is-wide(column) = column == 0 or section.heads.at(column) in ("Which", "Reason", "Value")
    table(
      columns: range(section.heads.len()).map(column => if is-wide(column) { 1fr } else { auto }),
      align: (column, _) => if column in section.figures { right } else { left },
      stroke: none,
      inset: (x: 6pt, y: 3pt),
      rule,
      table.header(..section.heads.map(head => text(navy, strong(head))), rule),
      ..section.rows.map(row => row.map(cell => [#prose(cell)])).flatten(),
      rule,
    )
  }
}

#v(14pt)
= Sources and assumptions
#{
  set text(9pt)
  pairs(filing.provenance, columns: (auto, 1fr))
}
Each line is rounded as printed, with ties away from zero, and later lines use the rounded value.
#for it in filing.assumptions.filter(it => not it.narrow) { exhibit(it, outlined: false) }
#v(12pt)
#columns(2, gutter: 18pt, for it in filing.assumptions.filter(it => it.narrow) {
  exhibit(it + (parts: it.parts.map(part => part + (wide: true))), outlined: false)
})
