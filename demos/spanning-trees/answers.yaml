- instance: small
  answer: 75 solutions
  source: brute force
- instance: large
  answer: 2000 solutions
  source: brute force
