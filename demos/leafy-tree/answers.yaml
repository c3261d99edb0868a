- instance: small
  answer: optimum 6
  source: brute force
