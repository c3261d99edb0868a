- instance: small
  answer: optimum 22
  source: brute force
