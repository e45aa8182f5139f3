// Notes on the left of each slide, with nothing in the file that says so.
#set page(width: 560mm, height: 157.5mm, margin: 0pt)
#let slide(title, body, notes) = page(grid(
  columns: (1fr, 1fr),
  pad(15mm, text(16pt, notes)),
  rect(width: 100%, height: 100%, fill: rgb("#dde8ff"), inset: 15mm)[
    #text(36pt, heading(title))
    #text(24pt, body)
  ],
))
#slide[Tides][Twice a day][NOTE-1 welcome]
#slide[Currents][
  - Warm
  - Cold
][
  Poll: Which is faster?
  - The Gulf Stream \*
  - The Canary Current

  NOTE-2 most get this right
]
