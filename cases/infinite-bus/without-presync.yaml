include: with-presync.yaml
title: Connection without pre-synchronisation

components:
  inv: {gamma: 0}

expect:
  # The inrush is several times the rated current.
  - {signal: inv.i, at: 1.006 s, min: 3}
  - {signal: inv.p, at: 1.006 s, min: 3}
