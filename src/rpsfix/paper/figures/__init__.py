"""Tables in, figures out: one module per figure, each with a function `draw`. Nothing here simulates."""
