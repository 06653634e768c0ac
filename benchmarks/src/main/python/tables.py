"""Filled values and anomaly scores with no settings, beside scikit-learn's."""

import numpy as np
from sklearn.datasets import load_breast_cancer, load_wine
from sklearn.ensemble import IsolationForest
from sklearn.experimental import enable_iterative_imputer  # noqa: F401
from sklearn.impute import IterativeImputer, KNNImputer
from sklearn.metrics import roc_auc_score
from sklearn.neighbors import NearestNeighbors
from sparsefold.core import Dataset, Missing
from sparsefold.teacher import ExactEncoder

from common import matrix, read, row, size, table, teacher

ROWS = 2000
PEER_ROUNDS = 3


def fill(model, rows):
    raw = matrix(rows)
    codes = ExactEncoder.builder(model).missing(Missing.MASK).build().encode(raw)
    return np.array([model.reconstruct(raw.row(i), codes.row(i)) for i in range(len(rows))])


def error(filled, given, truth, scale):
    """The root mean square, over the values that the truth has and the given rows do not."""
    return np.sqrt(np.nanmean(np.square((filled - truth) / scale)[np.isnan(given)]))


def missing():
    gestures = read(*[f"gesture-phase/{name}_va3.csv" for name in "a1 a2 a3 b1 b3 c1 c3".split()])
    table("Error of filled values", "Data", "Missing", "Column means", "Defaults", "`KNNImputer`", "`IterativeImputer`")
    for name, whole, mixed_units in [
        ("USPS", read("usps/usps.h5:train/data"), False),
        ("Samson", read("samson/samson_1.mat:V", transpose=True), False),
        ("Gestures", (gestures - gestures.mean(0)) / gestures.std(0), False),
        ("Wine", load_wine().data, True),
        ("Breast cancer", load_breast_cancer().data, True),
    ]:
        random = np.random.default_rng(0)
        truth = random.permutation(whole)[: size(ROWS, 100)]
        scale = truth.std(0) if mixed_units else 1
        for share in size((0.1, 0.5), (0.1,)):
            rows = np.where(random.random(truth.shape) < share, np.nan, truth)
            model = teacher().missing(Missing.MASK).build().teach(Dataset.of(matrix(rows)))
            peers = KNNImputer(), IterativeImputer(max_iter=size(PEER_ROUNDS, 1), random_state=0)
            fills = [np.nanmean(rows, 0), fill(model, rows)]
            fills += [peer.fit_transform(rows.astype(float) / scale) * scale for peer in peers]
            row(name, f"{share:.0%}", *[error(filled, rows, truth, scale) for filled in fills])


def scores():
    usps, mnist = read("usps/usps.h5:train/data"), read("mnist/t10k-images-idx3-ubyte.gz")
    cancer, wine = load_breast_cancer(), load_wine()
    table("AUC of anomaly scores", "Data", "Normal rows", "`score`", "5 neighbours", "Isolation forest")
    for name, kinds, rows, normal, mixed_units in [
        ("Breast cancer", "Benign", cancer.data, cancer.target == 1, True),
        ("Wine", "Two kinds", wine.data, wine.target < 2, True),
        ("USPS", "0 to 7", usps, read("usps/usps.h5:train/target").ravel() < 8, False),
        ("MNIST", "0 to 7", mnist, read("mnist/t10k-labels-idx1-ubyte.gz").ravel() < 8, False),
    ]:
        taught = normal & (np.random.default_rng(0).random(len(rows)) < 2 / 3)
        model, raw = teacher().build().teach(Dataset.of(matrix(rows[taught]))), matrix(rows[~taught])
        codes = ExactEncoder.of(model).encode(raw)
        ours = [model.score(raw.row(i), codes.row(i)).score() for i in range(raw.rows())]
        scaled = rows / rows[taught].std(0) if mixed_units else rows
        near = NearestNeighbors(n_neighbors=5).fit(scaled[taught]).kneighbors(scaled[~taught])[0].mean(1)
        forest = -IsolationForest(random_state=0).fit(scaled[taught]).score_samples(scaled[~taught])
        row(name, kinds, *[roc_auc_score(~normal[~taught], found) for found in (ours, near, forest)])
