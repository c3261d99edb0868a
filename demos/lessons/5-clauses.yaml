title: From constraints to clauses
summary: Read the clauses that the SAT solver gets, and write one yourself.
steps:
  - spec: |
      find rain, wet, slip : bool
      such that rain -> wet
    panes: [clauses, solution]
    run: ":clauses"
    say: >
      A SAT solver takes only clauses, which the Clauses pane lists. A clause is a list of literals,
      each a Boolean or its negation, of which at least one must hold.
      `rain -> wet` is the clause `!rain \/ wet`.
    task:
      ask: Add one clause that says it is never both `wet` and not `slip`.
      check: {every: (rain -> wet) /\ (wet -> slip), solutions: 4}
      hint: Either it is not wet, or you slip. Start with `such that`.
      answer: such that !wet \/ slip
      then: It went straight into the running solver.

  - say: >
      A clause with one literal settles it. Then any clause with only one literal left open
      settles that too. This is unit propagation, which is most of what a solver does.
    task:
      ask: Type `:assume rain`, and see what follows.
      check: {command: ":assume"}
      answer: ":assume rain"
      then: One literal set off a chain, and no search was needed.

  - spec: |
      find x, y : int(1..4)
      such that x < y
    run: ":clauses"
    say: >
      An integer is spelt in Booleans too. The order encoding has a literal for each bound, such as
      `x ≤ 2`, whose negation is `x > 2`. Clauses say that each bound implies the next. Then `x < y`
      takes one clause for each bound: `x ≤ 1` or else `y > 2`, and so on.
    task:
      ask: How many bounds does it take to tell apart the values of `int(1..4)`? Type the number.
      check: {equals: 3}
      hint: "`x ≤ 4` is always true, so it needs no literal."
      answer: 3
      then: The fourth value is the one that is above them all.

  - spec: |
      find a, b, c, d : bool
      such that (a /\ b) \/ (c /\ d)
    run: ":clauses"
    say: >
      A nested formula is not a clause. An inner part, such as `a /\ b`, gets a literal of its own,
      called a gate, and is written in brackets. A few clauses tie the gate to its inputs, and the
      rest use it in their place.
    task:
      ask: Find a solution, and check it against the clauses.
      check: {seen: 1}
      answer: ":next"
      then: Every clause has a true literal. To the solver, that is all that a solution is.

  - spec: |
      given n : int(1..)
      find q : function (total, injective)
          int(1..n) --> int(1..n)
      such that forAll a, b : int(1..n), a < b .
          |q(a) - q(b)| != b - a
    panes: [flat, clauses, solution]
    run: |
      :set n 4
      :flat
    say: >
      A quantifier is unrolled, and the Flat pane lists its cases. This is N Queens, whose constraint
      has a case for each pair of rows. The spec stays five lines long while its clauses multiply.
    task:
      ask: Look at `:stats`. Double `n` with `:set`, and look again.
      check: {command: ":stats", solutions: 92}
      answer: |
        :stats
        :set n 8
        :stats
      then: Twice the queens take about eight times the clauses.
