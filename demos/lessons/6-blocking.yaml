title: Blocking clauses and optimisation
summary: How a solver that finds one solution is made to find them all, or the best.
steps:
  - spec: |
      find s : set (size 2) of int(1..3)
    panes: [clauses, solution]
    run: |
      :repr s occurrence
      :clauses
    say: >
      A SAT solver finds one solution, and asked again it might find the same. So each step adds
      a blocking clause, which says that something must differ from the solution just seen.
    task:
      ask: Find two solutions.
      check: {seen: 2}
      answer: ":next 2"
      then: At the end of `:clauses` there is now a blocking clause for each.

  - say: >
      Each blocking clause removes exactly one solution. When all are blocked, the clauses cannot
      be satisfied, and that is the proof that none was missed.
    task:
      ask: Go on until there are no more.
      check: {finished: true}
      answer: ":all"
      then: "`:reset` would switch the blocking clauses off, and keep what the solver has learnt."

  - run: ":reset"
    say: >
      A blocking clause is an ordinary constraint. You can write one yourself, in terms of the
      members that `s` has or lacks.
    task:
      ask: Block the solution `{1, 3}`, and no other.
      check: {every: "s != {1, 3}", solutions: 2}
      hint: One of 1 and 3 must be missing. `!(1 in s)` says that 1 is.
      answer: such that !(1 in s) \/ !(3 in s)
      then: The solver's own are just like it.

  - demo: golomb-ruler
    say: >
      With an objective, blocking one solution at a time would waste effort. Each step adds a
      bound instead: the next ruler must be shorter. That rules out all that are no better.
    task:
      ask: Keep pressing Enter until the optimum is proved.
      check: {optimal: true}
      answer: ":best"
      then: The proof is a search that fails. No ruler with five ticks is shorter than 11.

  - say: >
      Once the optimum is known, the bound is fixed there, and blocking clauses list the other
      solutions that are just as good.
    task:
      ask: How many rulers of length 11 are there? Step through them, and type the number.
      check: {equals: 4}
      hint: "`:count` counts the optimal solutions."
      answer: 4
      then: Two rulers and their mirror images. The next lesson is about such symmetry.
