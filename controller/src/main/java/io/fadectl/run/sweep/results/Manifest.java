package io.fadectl.run.sweep.results;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * What a folder of results is a sweep of.
 *
 * @param version of the folder's format
 * @param search whether only those points of the grid are played that a search asks for
 * @param backOffDb by which every link of every point is lowered to suit the devices
 * @param finished whether no point is left to play
 * @param provenance null if the first release with sweeps wrote it
 */
public record Manifest(
    int version,
    Invocation invocation,
    Grid grid,
    boolean search,
    double backOffDb,
    String startedAt,
    boolean finished,
    @Nullable Provenance provenance) {

  public static final int VERSION = 1;

  public Optional<Provenance> findProvenance() {
    return Optional.ofNullable(provenance);
  }

  public Map<String, String> labels() {
    return findProvenance().map(Provenance::labels).orElse(Map.of());
  }

  public List<InputCopies.Input> inputs() {
    return findProvenance().map(Provenance::inputs).orElse(List.of());
  }

  Manifest with(boolean isFinished, Provenance changed) {
    return new Manifest(
        version, invocation, grid, search, backOffDb, startedAt, isFinished, changed);
  }
}
