# Two blocks, side by side.
n: 6
streets: [[1, 2], [2, 3], [4, 5], [5, 6], [1, 4], [2, 5], [3, 6]]
