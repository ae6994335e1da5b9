# Both ends of the link move, each within 1 m².
# Tables II and III, as printed, of Gan et al., IEEE VTC Spring 2011,
# doi 10.1109/VETECS.2011.5956129. p and q are the shapes of a beta distribution.
version: 1
states:
  rdr: {share: 0.85, a: {p: 3.1, q: 1.4}, pure_double: 0.27}
  mixture: {share: 0.15, delta: {p: 1.8, q: 9.7}}
transitions:
  rdr: {rdr: 0.88, mixture: 0.12}
  mixture: {rdr: 0.68, mixture: 0.32}
