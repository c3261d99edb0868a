# Only one bridge joins the two halves of the town.
n: 6
streets: [[1, 2], [2, 3], [1, 3], [3, 4], [4, 5], [5, 6], [4, 6]]
