title: Nested types
summary: Sets of sets, multisets and partitions, and how their representations nest.
steps:
  - spec: |
      find pairs : set (size 2) of
          set (size 2) of int(1..4)
    panes: [solution]
    run: ":next"
    say: >
      Types nest to any depth, so a spec can ask for the very thing that the problem is about.
      This one is a set of two different pairs. There are six pairs to choose from.
    task:
      ask: How many solutions are there? Type the number.
      check: {equals: 15}
      hint: Choose two of six, in no order. `:count` will tell you.
      answer: 15
      then: Neither layer has an order, so no solution comes twice.

  - panes: [ast, solution]
    say: >
      A quantifier takes off one layer. In `forAll p, q in pairs . ...`, each of `p` and `q` is a
      set, and they may be the same one. `p intersect q` is what they share. The AST pane gives
      the type of every part of the spec.
    task:
      ask: Say that different pairs share nothing.
      check:
        every: forAll p, q in pairs . p = q \/ p intersect q = {}
        solutions: 3
      hint: Finish `such that forAll p, q in pairs . p != q -> ...`. The empty set is `{}`.
      answer: such that forAll p, q in pairs . p != q -> p intersect q = {}
      then: These are the three ways to split four things into pairs.

  - spec: |
      find pairs : partition (partSize 2)
          from int(1..4)
    run: ":next"
    say: >
      That idea has a type of its own. A partition splits a domain into parts that do not
      overlap, so no constraint is needed. `together({1, 2}, pairs)` says that 1 and 2 share a part.
    task:
      ask: Keep 1 and 2 apart.
      check: {every: "apart({1, 2}, pairs)", solutions: 2}
      hint: "`!` means not."
      answer: such that !together({1, 2}, pairs)
      then: "`apart({1, 2}, pairs)` says the same."

  - spec: |
      find rings : mset (size 2) of
          set (maxSize 2) of int(1..3)
    panes: [refinement, solution]
    run: |
      :repr rings.member occurrence
      :refine
    say: >
      A multiset is a set that allows repeats. Representations nest as types do: each handles one
      layer, and leaves its members to the next. The outer layer is `rings`, and the inner one
      is `rings.member`.
    task:
      ask: Change only the inner layer, to the representation called `marker`.
      check: {repr: {rings.member: marker}}
      hint: The command is `:repr LEVEL REPRESENTATION`.
      answer: ":repr rings.member marker"
      then: Each ring is now a row of slots and a count of those in use.

  - demo: social-golfers
    say: >
      The Social Golfers are a multiset of weeks, each a partition, whose parts are sets. The
      type says nearly everything, and one constraint is left.
    task:
      ask: Step through three schedules.
      check: {seen: 3}
      answer: ":next 3"
      then: Each row is a week, and each box a group.
