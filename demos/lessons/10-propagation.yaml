title: Stronger and weaker models
summary: Make the same decision under two models, and see which deduces more.
steps:
  - spec: |
      find s : set (size 3) of int(1..6)
    panes: [refinement, solution]
    run: ":repr s occurrence"
    say: >
      Two models of a spec have the same solutions, but need not deduce the same things on the way
      to them. Whatever propagation misses, the solver has to find by guessing. This set is held
      as six switches.
    task:
      ask: Assume that 2, 3 and 4 are all in `s`.
      check: {settled: "!(6 in s)", repr: {s: occurrence}}
      hint: Type `:assume {2, 3, 4} subsetEq s`.
      answer: ":assume {2, 3, 4} subsetEq s"
      then: Three switches are on, so the size turns the other three off.

  - say: >
      Your decisions stay when the model changes. With slots, `2 in s` says only that some slot
      holds 2, and a clause with several literals open forces nothing.
    task:
      ask: Choose `:repr s explicit`, and then type `:assume` to see the same decision again.
      check: {command: ":assume", repr: {s: explicit}}
      answer: |
        :repr s explicit
        :assume
      then: The set is just as certain, and yet no slot knows its value.

  - run: ":assume none"
    say: >
      Slots have strengths of their own. They are sorted, so the first is the least member and the
      last is the greatest, and a bound on one passes along the row.
    task:
      ask: Assume that the members add up to at most 7.
      check: {settled: "!(5 in s)", repr: {s: explicit}}
      answer: ":assume sum(s) <= 7"
      then: The last slot can be 4 at most, so 5 and 6 are out.

  - say: >
      Switches add up the members that are on. Each is weighed alone, and that three must be on is
      another constraint, which the sum knows nothing of.
    task:
      ask: Go back to `occurrence`, and show the same decision again.
      check: {command: ":assume", repr: {s: occurrence}}
      answer: |
        :repr s occurrence
        :assume
      then: This time the switches deduce nothing. Neither representation is always the stronger.

  - say: >
      A channelled model keeps both representations, and passes each one's deductions to the other.
      It pays for that with more clauses.
    task:
      ask: Choose `occurrence+explicit`, and show the decision once more.
      check: {settled: "!(6 in s)", repr: {s: occurrence+explicit}}
      answer: |
        :repr s occurrence+explicit
        :assume
      then: Whether that is worth its cost is a question for `:compare`.
