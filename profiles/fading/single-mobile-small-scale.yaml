# One end of the link moves, within 1 m².
# Tables II and III, as printed, of Gan et al., IEEE VTC Spring 2011,
# doi 10.1109/VETECS.2011.5956129. p and q are the shapes of a beta distribution.
version: 1
states:
  ricean: {share: 0.11, b: {p: 3.0, q: 4.9}}
  rdr: {share: 0.78, a: {p: 2.3, q: 1.5}, pure_double: 0.19}
  mixture: {share: 0.12, delta: {p: 1.4, q: 7.1}}
transitions:
  ricean: {ricean: 0.57, rdr: 0.40, mixture: 0.03}
  rdr: {ricean: 0.05, rdr: 0.85, mixture: 0.09}
  mixture: {ricean: 0.04, rdr: 0.62, mixture: 0.33}
