title: From a set to Booleans
summary: A solver knows nothing of sets. See two ways to spell one out.
steps:
  - spec: |
      find s : set (size 2) of int(1..5)
      such that 3 in s
    panes: [refinement, solution]
    run: |
      :repr s occurrence
      :refine
    say: >
      A solver knows nothing of sets, so refinement rewrites the spec as a model with only
      Booleans, integers and matrices, which the Refinement pane shows. This is the occurrence
      representation: one switch for each possible member, on when it is in the set.
    task:
      ask: How many switches does `s` take? Type the number.
      check: {equals: 5}
      hint: There is one for each value of `int(1..5)`, whatever the size of the set.
      answer: 5
      then: The size has become a constraint that two are on, and `3 in s` reads one switch.

  - say: >
      The explicit representation lists the members instead, with one integer for each. They are
      kept in increasing order. Otherwise `[1, 3]` and `[3, 1]` would both spell `{1, 3}`.
    task:
      ask: Switch to it with `:repr s explicit`.
      check: {repr: {s: explicit}}
      answer: ":repr s explicit"
      then: In `:refine`, `3 in s` now has to ask each slot whether it holds 3.

  - say: >
      The model has changed, and the problem has not. Each set has exactly one spelling in either
      representation, so both have the same solutions.
    task:
      ask: Work out how many solutions there are, and see whether `:count` agrees.
      check: {command: ":count"}
      answer: ":count"
      then: Four, one for each partner of 3.

  - spec: |
      find s : set (size 3) of int(1..6)
      such that forAll x in s . x % 2 = 0
    run: ":repr s occurrence"
    say: >
      A quantifier over a set becomes a quantifier over its representation. Here "for each member"
      turns into "for each possible member whose switch is on".
    task:
      ask: Run `:steps` to see each rule that rewrote the constraint.
      check: {command: ":steps"}
      answer: ":steps"
      then: The set has gone, and only a matrix of Booleans is left.

  - spec: |
      find s : set (size 2) of int(1..2000)
      such that 3 in s
    run: |
      :repr s occurrence
      :refine
    say: >
      Neither representation always wins. Switches cost one for each possible member, and slots
      one for each actual member. This set has two members, out of 2,000.
    task:
      ask: Note the clauses in `:stats`, and then choose the representation that suits it.
      check: {repr: {s: explicit}}
      hint: Two slots are fewer than 2,000 switches.
      answer: |
        :stats
        :repr s explicit
      then: Compare `:stats` now. Left to itself, the workbench makes this choice for you.
