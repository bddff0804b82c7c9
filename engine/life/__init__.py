"""Maximum likelihood for life data whose log life is linear in a few terms.

    ln(life) = intercept + terms · constants + offset + sigma · (a standard variate)

Start at `sample` for the data, `fitting` for one fit or a batch, and `bounds` for what a fit says.
`steps`, `modes`, `groups` and `posterior` build the further analyses on those.
"""
