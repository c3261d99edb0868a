title: From words to a spec
summary: Turn a puzzle into types, a decision variable and constraints.
steps:
  - say: >
      Ann, Bo, Cy and Di each own a different pet: a cat, a dog, a fish or an owl. Some clues will
      say who owns which. Start with the nouns. Each kind of thing becomes an enum, as in
      `letting Day be new type enum {mon, tue}`.
    task:
      ask: Declare `Person`, with `ann`, `bo`, `cy` and `di`, and `Pet`, with `cat`, `dog`, `fish` and `owl`.
      check:
        every: >
          (forAll p : Person . p in {ann, bo, cy, di}) /\ (forAll p : Pet . p in {cat, dog, fish, owl})
      hint: The first is `letting Person be new type enum {ann, bo, cy, di}`.
      answer: |
        letting Person be new type enum {ann, bo, cy, di}
        letting Pet be new type enum {cat, dog, fish, owl}
      then: With two types, comparing a person with a pet is an error and not a wrong answer.

  - say: >
      Next, ask what shape the answer has. It gives a pet for a person, so it is a function, as in
      `find menu : function Day --> Dish`. Attributes, in brackets after `function`, say more.
      `:help total` and `:help injective` explain two of them.
    task:
      ask: Find `pet`, so that everyone has a pet and no two have the same.
      check: {every: "allDiff([pet(ann), pet(bo), pet(cy), pet(di)])", solutions: 24}
      hint: "It starts `find pet : function (total, injective)`."
      answer: "find pet : function (total, injective) Person --> Pet"
      then: The domain alone says "each" and "different", and leaves 24 ways.

  - say: >
      Now the clues, one constraint for each. `pet(bo)` is Bo's pet. The first clue is "Ann's pet
      has no fur". The spec knows nothing of fur, so say which pets that leaves.
    task:
      ask: Add the clue.
      check: {every: "pet(ann) in {fish, owl}", solutions: 12}
      hint: Use `in` with a set of pets, or `!=` twice.
      answer: such that pet(ann) in {fish, owl}
      then: Half are left. Counting after each clue catches a slip while it is fresh.

  - say: >
      "The dog is Bo's or Cy's." In words, "or" may join two names. In a spec, `\/` joins two
      things that are each true or false.
    task:
      ask: Add the clue.
      check: {every: pet(bo) = dog \/ pet(cy) = dog, solutions: 8}
      hint: It starts `such that pet(bo) = dog \/`.
      answer: such that pet(bo) = dog \/ pet(cy) = dog
      then: Eight are left.

  - spec: |
      letting Person be new type enum {ann, bo, cy, di}
      letting Pet be new type enum {cat, dog, fish, owl}
      find pet : function (total, injective) Person --> Pet
      such that pet(ann) in {fish, owl}
      such that pet(bo) = dog \/ pet(cy) = dog
      such that pet(bo) != cat /\ pet(di) = dog
    say: >
      The last clue is "Bo has no cat, and Di's pet can fly". It is on line 6, with a slip in it,
      and now there is no solution. `:why` shows which lines conflict, and `:change 6` puts that
      line at the prompt.
    task:
      ask: Mend line 6.
      check: {every: pet(bo) = dog /\ pet(di) = owl, solutions: 1}
      hint: Dogs do not fly.
      answer: ":change 6 pet(bo) != cat /\\ pet(di) = owl"
      then: One solution is left, as a good puzzle should have.

  - say: >
      Read the answer against the words, and not against the spec. A spec that says the wrong thing
      has solutions too.
    task:
      ask: Show the solution.
      check: {seen: 1}
      hint: Press Enter, or type `:next`.
      answer: ":next"
      then: Nouns became types, the question a `find`, and each clue a constraint. `:new` starts your own.
