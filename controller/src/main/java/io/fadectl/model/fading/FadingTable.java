package io.fadectl.model.fading;

import java.util.Arrays;
import java.util.List;

/** A hidden Markov model over the fading states: one scenario of Tables II and III. Immutable. */
public final class FadingTable {
  /**
   * One state of the model.
   *
   * @param p the first shape of the beta distribution of the state's draw
   * @param q its second shape
   * @param pureDouble the probability that the draw is exactly 1; the paper's d, for rdr
   * @param transitions the weight of moving to each row of the table; scaled here to a sum of 1
   */
  public record Row(
      FadingState state, double p, double q, double pureDouble, List<Double> transitions) {
    public Row {
      transitions = List.copyOf(transitions);
    }
  }

  private final List<Row> rows;
  private final double[][] transitions;
  private final double[] stationary;

  public FadingTable(List<Row> rows) {
    this.rows = List.copyOf(rows);
    transitions = new double[rows.size()][];
    for (int from = 0; from < transitions.length; from++) {
      List<Double> weights = rows.get(from).transitions();
      if (weights.size() != rows.size()) {
        throw new IllegalArgumentException("the transition matrix is not square");
      }
      transitions[from] = scaledToOne(weights.stream().mapToDouble(w -> w).toArray());
    }
    stationary = longRunShares(transitions);
  }

  public List<Row> rows() {
    return rows;
  }

  /** The share of a long run that the chain spends in a row's state. */
  public double stationaryShare(int row) {
    return stationary[row];
  }

  public double meanLineOfSightShare() {
    double mean = 0;
    for (int i = 0; i < rows.size(); i++) {
      Row row = rows.get(i);
      mean += stationary[i] * row.state().b(row.p() / (row.p() + row.q()));
    }
    return mean;
  }

  /** The row of the first step, for a uniform number in [0, 1). */
  int first(double uniform) {
    return pick(stationary, uniform);
  }

  /** The row that follows another, for a uniform number in [0, 1). */
  int next(int row, double uniform) {
    return pick(transitions[row], uniform);
  }

  private static int pick(double[] probabilities, double uniform) {
    int picked = 0;
    double below = 0;
    for (int i = 0; i < probabilities.length && below <= uniform; i++) {
      if (probabilities[i] > 0) {
        picked = i;
        below += probabilities[i];
      }
    }
    return picked;
  }

  /**
   * Squares (I + P)/2 until it has converged. That chain has P's stationary distribution, and
   * converges even if P is periodic. If P has several, all start states count equally.
   */
  private static double[] longRunShares(double[][] transitions) {
    int n = transitions.length;
    double[][] power = new double[n][n];
    for (int i = 0; i < n; i++) {
      for (int j = 0; j < n; j++) {
        power[i][j] = (transitions[i][j] + (i == j ? 1 : 0)) / 2;
      }
    }
    for (int squarings = 0; squarings < 64; squarings++) {
      double[][] factor = power;
      power = Arrays.stream(factor).map(row -> afterStep(row, factor)).toArray(double[][]::new);
    }
    double[] evenStart = new double[n];
    Arrays.fill(evenStart, 1);
    return afterStep(evenStart, power);
  }

  private static double[] afterStep(double[] shares, double[][] matrix) {
    double[] next = new double[shares.length];
    for (int from = 0; from < shares.length; from++) {
      for (int to = 0; to < shares.length; to++) {
        next[to] += shares[from] * matrix[from][to];
      }
    }
    return scaledToOne(next);
  }

  private static double[] scaledToOne(double[] weights) {
    double sum = 0;
    for (double weight : weights) {
      sum += weight;
    }
    for (int i = 0; i < weights.length; i++) {
      weights[i] /= sum;
    }
    return weights;
  }
}
