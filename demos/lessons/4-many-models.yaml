title: One spec, many models
summary: List the models of a spec, race them, and join two together.
steps:
  - demo: sonet
    panes: [refinement, solution]
    say: >
      SONET puts nodes on rings. The spec says only that the network is a multiset of sets. Each
      layer can be represented in several ways, and each combination is a different model.
    task:
      ask: List them with `:models`.
      check: {command: ":models"}
      answer: ":models"
      then: Model 1 is the one that the workbench chose.

  - say: >
      Every model of a spec has the same solutions, and so the same optimum. They differ in how
      many clauses they take, and in how much the solver can deduce from those.
    task:
      ask: Adopt another with `:model 2`, and run `:best`.
      check: {model: 2, optimal: true}
      answer: |
        :model 2
        :best
      then: Eight installations, as it would be under any of them.

  - say: >
      The smallest model is not always the fastest, and the winner can change with the instance.
      The sure way to know is to run them.
    task:
      ask: Race the models with `:compare`.
      check: {command: ":compare"}
      answer: ":compare"
      then: The answers agree, and the costs do not.

  - spec: |
      find s : set (size 3) of int(1..9)
      such that 4 in s, sum(s) = 15
    run: ":refine"
    say: >
      Constraints can pull in different directions: `4 in s` is easiest with switches, and
      `sum(s)` with slots. A model may keep both, with channelling constraints that make them
      describe the same set.
    task:
      ask: Ask for both with `:repr s occurrence+explicit`.
      check: {repr: {s: occurrence+explicit}}
      answer: ":repr s occurrence+explicit"
      then: In `:refine`, the constraints that mention both matrices are the channel.

  - say: >
      Choosing among models is the craft of constraint modelling. A spec leaves the choice open,
      so that it can be made, measured and changed without touching the problem.
    task:
      ask: Check with `:count` that two representations have not doubled the three solutions.
      check: {command: ":count", solutions: 3}
      answer: ":count"
      then: The channel gives each set exactly one spelling, across both matrices.
