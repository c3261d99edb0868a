---
n: 1 + 1 # a comment
E: [a, "b c"]
s: !!set {[a, true]}
b: &twice [1, 1]
q:
  - {w: 1, h: [a]}
v: [{some: 3}, {none: }]
f: {a: *twice, b c: {3: 1}}
t: [[a, a]]
r: "relation((1, 2), (2, 1))"
p: [[1, 3], [2]]
c: [[1, 2, 3]]
m: [[[1, 2], [3, 4]]]
