"""What `fit` and `degradation` share: a model whose constants a file of data is to measure."""
