package io.sparsefold.encoder.internal;

import io.sparsefold.models.internal.runtime.Weights;
import java.util.List;

/** What can be set in a trained network's last layer, by trying it on held-out rows. */
public interface AdjustableOutput {
  /**
   * The same network with each output threshold that is worth trying.
   *
   * @param unit the typical length of a true code
   */
  List<Weights> thresholds(Weights trained, double unit);

  /** The network whose codes are this one's times a positive gain. */
  Weights scaled(Weights trained, double gain);
}
