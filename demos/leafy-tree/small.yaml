# A grid of three rows and three columns.
n: 9
links: [[1, 2], [2, 3], [4, 5], [5, 6], [7, 8], [8, 9],
        [1, 4], [4, 7], [2, 5], [5, 8], [3, 6], [6, 9]]
