// Labels for samples. The data comes from lims/reports/papers/labels.py.
#let data = json(bytes(sys.inputs.data))
#let (width, height) = if data.roll { (58mm, 30mm) } else { (70mm, 37mm) }
#let margin = if data.roll { 3mm } else { 5mm }
#set text(font: ("Libertinus Serif", "Noto Serif SC"), size: 8.5pt, ligatures: false, hyphenate: false)
#set par(leading: 0.4em, spacing: 0.55em)
#set page(margin: 0mm, width: if data.roll { width } else { 210mm }, height: if data.roll { height } else { 297mm })
#show regex("[^\s\p{Han}]{14,}"): word => context {
  // A word is broken only if it is wider than the room beside the QR code.
  let letters = word.text.clusters().map(box).join()
  if measure(letters).width > width - 21mm - 2 * margin { letters } else { box(letters) }
}

#let sticker(it) = block(width: width, height: height, inset: margin, clip: true, grid(
  columns: (18mm, 1fr), rows: 100%, gutter: 3mm, align: horizon,
  image(bytes(it.qr), format: "svg", width: 100%),
  {
    let length = it.code.clusters().len()
    par(text(weight: "bold", size: if length <= 11 { 13pt } else if length <= 30 { 9.5pt } else { 6pt }, it.code))
    if length <= 60 { par(it.name) }
    par(it.received)
  },
))

#grid(columns: (width,) * if data.roll { 1 } else { 3 }, rows: height, ..data.labels.map(sticker))
