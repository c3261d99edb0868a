# No colour at all. NO_COLOR chooses this too.
text:
  muted: dim
  heading: bold
  error: bold
  warning: bold
  success: bold
  command: bold
  keyword: bold
  operator: plain
  number: plain
  name: plain
  type: plain
  comment: dim
  changed: bold reverse
  accent: bold
  new-mark: bold
  frame: dim
  square: dim
  piece: bold
  new-piece: bold
  clue: bold
screen:
  base: plain
  border: dim
  focus: bold
  bar: plain
  cursor: reverse
  linked: plain
  selected: bold underline
  fault: bold underline
  behind: dim
  found: reverse
palette: []
