title: Symmetry and unnamed types
summary: Solutions that differ only in their labels, and how to see each once.
steps:
  - spec: |
      find a, b, c : int(1..4)
      such that allDiff([a, b, c])
    panes: [refinement, solution]
    say: >
      Suppose that you want three different numbers. Naming them `a`, `b` and `c` gives them an
      order that the problem never had. Each of the four real answers comes six times over.
    task:
      ask: Break the symmetry with a constraint that keeps only the increasing ones.
      check: {every: a < b /\ b < c, solutions: 4}
      hint: Constraints can be joined by commas, as in `such that a < b, ...`.
      answer: such that a < b, b < c
      then: It works, but you had to notice the symmetry, and get the constraint right.

  - spec: |
      find s : set (size 3) of int(1..4)
    run: |
      :repr s explicit
      :refine
    say: >
      A set has no order to begin with. When refinement gives it slots, refinement also puts them
      in order, so the constraint that you just wrote is here without being asked for.
    task:
      ask: Confirm with `:count` that there are four.
      check: {command: ":count"}
      answer: ":count"
      then: Choosing the right type removed the symmetry before it could arise.

  - spec: |
      letting Person be new type of size 4
      find teams : partition (numParts 2)
          from Person
    run: ":next"
    say: >
      Other symmetry is in the problem itself. An unnamed type has members that cannot be told
      apart: a spec cannot name one or put two in order. So renaming them in any solution gives
      another. There are seven ways to split these four people in two.
    task:
      ask: How many are really different? Type the number.
      check: {equals: 2}
      hint: If people are interchangeable, only the sizes of the teams matter.
      answer: 2
      then: Three and one, or two and two.

  - say: >
      Because the type promises that labels do not matter, the workbench can safely list just one
      solution from each class.
    task:
      ask: Turn that on with `:symmetry break`, and step through them all.
      check: {solutions: 2, finished: true}
      answer: |
        :symmetry break
        :all
      then: One for each way to choose the sizes.

  - demo: finite-groups
    say: >
      This is how mathematicians count. There are 16 multiplication tables that make four
      elements a group, but most are relabellings of one another.
    task:
      ask: How many groups have four elements? Break the symmetry, count, and type the number.
      check: {equals: 2}
      hint: Run `:symmetry break`, and then `:count`.
      answer: |
        :symmetry break
        :count
        2
      then: The cyclic group and the Klein four-group. `:symmetry keep` brings the labels back.
