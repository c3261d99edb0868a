title: Why there is no solution
summary: Find the constraints that conflict, and ask why a solution is not the one you expected.
steps:
  - spec: |
      find wash, dry, iron, shop : int(1..3)
      such that wash < dry
      such that shop != wash
      such that dry < iron
      such that iron <= 2
    panes: [solution]
    say: >
      Here are four chores, each to be done in hour 1, 2 or 3. Sooner or later a spec that looks
      reasonable turns out to have no solution.
    task:
      ask: Ask for a solution.
      check: {finished: true}
      answer: ":next"
      then: The solver has proved that there is none, but that does not say what to change.

  - say: >
      `:why` finds a conflict: some constraints that cannot all hold, though they could if any one
      were dropped. The rest are innocent, so you know where to look.
    task:
      ask: Run `:why`.
      check: {command: ":why"}
      answer: ":why"
      then: Three of the four constraints are to blame.

  - say: >
      Washing, drying and ironing take three hours in turn, and the ironing is due by the second.
    task:
      ask: Which line has a constraint that plays no part in the conflict? Type its number.
      check: {equals: 3}
      hint: Run `:why` again, and see which constraint it leaves out.
      answer: 3
      then: No change to the shopping could help.

  - spec: |
      find wash, dry, iron, shop : int(1..3)
      such that wash < dry
      such that shop != wash
      such that dry < iron
    run: ":next"
    say: >
      Without the deadline there are solutions, though perhaps not the one that you hoped for.
      `:why not EXPR` either shows a solution in which it holds, or the constraints that forbid it.
    task:
      ask: Ask why the shopping cannot be done in hour 1.
      check: {command: ":why"}
      hint: The expression is `shop = 1`.
      answer: ":why not shop = 1"
      then: The washing has to come first, and the shopping may not clash with it.

  - spec: |
      given pigeons, holes : int(1..)
      find home : function (total, injective)
          int(1..pigeons) --> int(1..holes)
    run: |
      :set pigeons 5
      :set holes 3
      :why
    say: >
      A conflict need not involve `such that` at all. Attributes are constraints too: every pigeon
      needs a home, and no two may share one.
    task:
      ask: Keep the five pigeons, and give them the fewest holes that will do.
      check: {solutions: 120, every: pigeons = 5}
      answer: ":set holes 5"
      then: That is the pigeonhole principle.
