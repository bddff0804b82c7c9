"""Any file or paste as a table of columns. A schema, such as `data.life`, gives them roles."""
