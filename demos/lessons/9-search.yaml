title: How the solver searches
summary: Watch the real solver guess, deduce, fail, learn and jump back.
steps:
  - spec: |
      find queen : function (total, injective)
          int(1..4) --> int(1..4)
      such that forAll a, b : int(1..4), a < b .
          |queen(a) - queen(b)| != b - a
    panes: [solution]
    say: >
      A solver works by guessing and deducing. First, be the solver yourself. `:assume` makes a
      decision, and shows what the constraints then force. That is called propagation.
    task:
      ask: Put the first queen in column 2.
      check: {settled: queen(2) = 4}
      hint: Type `:assume queen(1) = 2`.
      answer: ":assume queen(1) = 2"
      then: One decision has placed all four. Each `so` names the line that forced it.

  - run: ":assume none"
    say: >
      A guess can be wrong. Then propagation runs into a conflict: some constraint can no longer
      hold, whatever is chosen next.
    task:
      ask: Put the first queen in column 1, and then the second in column 3.
      check: {conflict: true}
      answer: |
        :assume queen(1) = 1
        :assume queen(2) = 3
      then: The reasons lead from the conflict back to your decisions, so one of those must go.

  - spec: |
      find queen : function (total, injective)
          int(1..6) --> int(1..6)
      such that forAll a, b : int(1..6), a < b .
          |queen(a) - queen(b)| != b - a
    say: >
      Now let CaDiCaL do it. `:trace` records its search for the next solution. In the Solver pane
      → and ← step through it, `]` goes to the next conflict, and Esc returns to the prompt.
    task:
      ask: Run `:trace`, and step to the first conflict.
      check: {command: ":trace"}
      answer: ":trace"
      then: It learns a clause there, and goes back to where that clause forces something.

  - say: >
      A learnt clause follows from the constraints, so it loses no solution. It stays, and stops the
      same mistake in other parts of the search. Look for `learnt 1` beside later deductions.
    task:
      ask: Show the solution that this search ends in.
      check: {command: ":next", seen: 1}
      answer: ":next"
      then: Its blocking clause will now take part in the search for the next one.

  - spec: |
      find red, green, blue : bool
      such that red != green
      such that green != blue
      such that blue != red
    say: >
      Learning is also how a solver proves that there is no solution. Sooner or later it has learnt
      so much that a conflict comes with no decision in force, and then there is nothing to undo.
    task:
      ask: Trace this search to its end.
      check: {command: ":trace", finished: true}
      answer: ":trace"
      then: One guess, one learnt clause, and a conflict that needs no guess make the proof.
