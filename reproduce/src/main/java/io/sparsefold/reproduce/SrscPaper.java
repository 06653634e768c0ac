package io.sparsefold.reproduce;

import io.sparsefold.models.Method;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The settings and the methods that all experiments of Yang et al. (2017) share. */
final class SrscPaper {
  static final MethodConfig SETTINGS = new MethodConfig(Method.SRSC, 300, 0.1, 0.5, 3);
  static final List<Integer> SIZES = List.of(100, 300, 500);

  static final String LASSO = "lasso";
  static final String L2 = "ℓ2-RSC";
  static final String SRSC = "SRSC";
  static final String DEEP = "Deep-SRSC";

  private SrscPaper() {}

  /** SRSC and its two baselines. The paper's ℓ2-RSC with γ = 1 is GraphSC with γ = 2. */
  static Map<String, MethodConfig> methods(MethodConfig srsc) {
    Map<String, MethodConfig> methods = new LinkedHashMap<>();
    methods.put(LASSO, srsc.lasso());
    methods.put(L2, SETTINGS.withAtoms(srsc.atoms()).with(Method.GRAPHSC, 2));
    methods.put(SRSC, srsc);
    return methods;
  }
}
