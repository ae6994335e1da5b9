# Both ends of the link move, across a room.
# Tables II and III, as printed, of Gan et al., IEEE VTC Spring 2011,
# doi 10.1109/VETECS.2011.5956129. p and q are the shapes of a beta distribution.
version: 1
states:
  rdr: {share: 0.88, a: {p: 3.0, q: 1.2}, pure_double: 0.44}
  mixture: {share: 0.12, delta: {p: 1.9, q: 9.8}}
transitions:
  rdr: {rdr: 0.90, mixture: 0.10}
  mixture: {rdr: 0.66, mixture: 0.34}
