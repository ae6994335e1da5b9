# One end of the link moves, across a room.
# Tables II and III, as printed, of Gan et al., IEEE VTC Spring 2011,
# doi 10.1109/VETECS.2011.5956129. p and q are the shapes of a beta distribution.
version: 1
states:
  ricean: {share: 0.07, b: {p: 2.5, q: 3.9}}
  rdr: {share: 0.80, a: {p: 2.6, q: 1.3}, pure_double: 0.29}
  mixture: {share: 0.13, delta: {p: 2.0, q: 10.4}}
transitions:
  ricean: {ricean: 0.51, rdr: 0.40, mixture: 0.09}
  rdr: {ricean: 0.04, rdr: 0.86, mixture: 0.10}
  mixture: {ricean: 0.03, rdr: 0.61, mixture: 0.35}
