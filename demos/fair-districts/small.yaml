# A grid of three rows and three columns.
n: 9
k: 3
borders: [[1, 2], [2, 3], [4, 5], [5, 6], [7, 8], [8, 9],
          [1, 4], [4, 7], [2, 5], [5, 8], [3, 6], [6, 9]]
people: [9, 8, 2, 7, 12, 1, 3, 2, 4]
