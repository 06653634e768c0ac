"""Embeddings of length 1 on thousands of atoms: exact OMP, the shortlist encoder, and a top-k autoencoder."""

import numpy as np
import onnx
from sparsefold.core import Dataset
from sparsefold.models import Method
from sparsefold.teacher import ExactEncoder

import autoencoder
from common import array, duration, in_onnx_runtime, matrix, race, read, row, size, table, teacher, timed, trainer, unit

BATCH = 100

# The output is only the k values and their atoms, so the peer is not charged for a dense code.
TOP_K = """<ir_version: 7, opset_import: ["" : 13]>
top_k (float[N, D] rows) => (float[N, K] values, int64[N, K] atoms) {
    scores = Gemm <transB = 1> (rows, encoder, bias)
    sizes = Abs(scores)
    largest, atoms = TopK <sorted = 0> (sizes, k)
    values = GatherElements <axis = 1> (scores, atoms)
}"""


def compare(name, held_out, nonzeros):
    rows = np.random.default_rng(0).permutation(unit(read(f"embeddings/{name}.npy")))
    test, train = np.split(rows, [size(held_out, BATCH)])
    data, raw, count = Dataset.of(matrix(train)), matrix(test), size(2048, 128)
    teaching, taught = timed(lambda: teacher().method(Method.OMP).atoms(count).nonzeros(nonzeros).build().teach(data))
    training, model = timed(lambda: trainer().build().train(taught, data))
    learning = teaching + training
    exact, shortlist, atoms = ExactEncoder.of(model), model.encoder(), np.array(model.dictionary())

    encoder, bias, decoder, offset = autoencoder.fit(train, count, nonzeros, learning)
    graph = onnx.parser.parse_model(TOP_K)
    for key, value in {"encoder": encoder, "bias": bias, "k": np.array([nonzeros])}.items():
        graph.graph.initializer.append(onnx.numpy_helper.from_array(value, key))
    values, chosen = np.zeros((len(test), nonzeros), "float32"), np.zeros((len(test), nonzeros), "int64")
    top_k = in_onnx_runtime(graph.SerializeToString(), test, BATCH, values, chosen)

    times = race(lambda: exact.encode(raw), lambda: shortlist.encode(raw), top_k) / len(test)
    table(f"{name}: {nonzeros} of {count} atoms", "Coder", "Learning", "Unexplained variance", "A row")
    for seconds, (coder, learned, rebuilt) in zip(times, [
        ("Exact OMP", teaching, array(exact.encode(raw)) @ atoms),
        ("`shortlist`", learning, array(shortlist.encode(raw)) @ atoms),
        ("Top-k autoencoder", learning, np.einsum("nk,nkd->nd", values, decoder[chosen]) + offset),
    ]):
        row(coder, duration(learned), np.square(test - rebuilt).mean(0).sum() / test.var(0).sum(), duration(seconds))
