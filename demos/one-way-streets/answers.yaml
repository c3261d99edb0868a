- instance: small
  answer: 6 solutions
  source: brute force
- instance: impossible
  answer: unsatisfiable
  source: brute force
