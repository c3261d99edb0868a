title: A first spec
summary: Say what you want found, step through the solutions, and narrow them down.
steps:
  - spec: |
      find team : set (size 2) of int(1..4)
    panes: [solution]
    say: >
      A spec says what to find, and never how. This one asks for a team: a set of two of the
      players 1 to 4. What follows the colon is its domain, the values that it may take. The
      Solution pane draws each answer.
    task:
      ask: Press Enter for each solution, until there are no more.
      check: {finished: true}
      answer: ":all"
      then: There are six. `{1, 2}` and `{2, 1}` are one set, so it came only once.

  - say: >
      A line that starts with `such that` adds a constraint, which every solution must meet.
      `x in s` says that `x` is a member of the set `s`.
    task:
      ask: Add a constraint that puts player 1 on the team.
      check: {every: 1 in team, solutions: 3}
      hint: It starts `such that 1`.
      answer: such that 1 in team
      then: Three teams are left. `:undo` would take the constraint back.

  - run: ":next"
    say: >
      Any other line is an expression, worked out on the solution on show. `|team|` is its
      size, and `sum`, `min` and `max` do what they say.
    task:
      ask: Ask for the sum of this team's numbers.
      check: {equals: sum(team)}
      answer: sum(team)
      then: Asking changes nothing, so it is a safe way to try out a constraint.

  - spec: |
      given n : int(2..)
      find team : set (size 2) of int(1..n)
    run: ":set n 4"
    say: >
      A `given` is a parameter. With one, a spec describes a whole class of problems, and the
      values pick an instance. They come from a YAML file or from `:set NAME VALUE`.
    task:
      ask: Find the `n` that gives 15 teams. `:count` counts them.
      check: {solutions: 15}
      hint: Try `:set n 5`, and then `:count`.
      answer: ":set n 6"
      then: The spec is as it was. Only the instance has changed.

  - say: >
      Quantifiers speak of all the members at once. `forAll p in team . p > 2` holds when every
      player is above 2, and `exists p in team . p > 2` when some player is.
    task:
      ask: Allow only the teams that have an odd player. `p % 2` is the remainder.
      check: {every: exists p in team . p % 2 = 1, solutions: 12}
      hint: It starts `such that exists p in team .`
      answer: such that exists p in team . p % 2 = 1
      then: That removed the three teams of two even players.

  - say: >
      An objective says which solutions are better. It is `minimising` or `maximising`, and then
      an expression. `:best` finds the best solution and proves that none beats it.
    task:
      ask: Make the sum of the team as large as possible, and run `:best`.
      check: {optimal: true, current: sum(team) = 11}
      hint: Type `maximising sum(team)`, and then `:best`.
      answer: |
        maximising sum(team)
        :best
      then: You have met `given`, `find`, `such that` and an objective. That is most of any spec.
