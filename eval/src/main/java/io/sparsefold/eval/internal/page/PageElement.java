package io.sparsefold.eval.internal.page;

/** Something drawn, which a {@link Page} sets beside others of its kind. */
public abstract class PageElement {
  PageElement() {}

  /** The figure as an HTML element. */
  abstract String html();
}
