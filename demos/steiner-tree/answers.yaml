- instance: small
  answer: optimum 19
  source: brute force
