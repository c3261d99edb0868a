- instance: small
  answer: optimum 17
  source: brute force
