"""Adam on the fold network, in eager PyTorch. For .ci/gpu: torch_fold.py FOLDER BATCH gpu|cpu"""

import sys
import time

import numpy as np
import torch

BLOCKS = ("W", "S", "theta", "gains")


def learner(blocks, rows, targets, batch, device):
    """A function that takes one step, and the codes before any."""
    rows, targets = torch.from_numpy(rows).to(device), torch.from_numpy(targets).to(device)
    weights = [torch.nn.Parameter(torch.from_numpy(blocks[name]).to(device)) for name in BLOCKS]
    w, s, thetas, gains = weights
    has_cut = blocks["gains"][:, -2] > 0  # Asking a GPU would wait for it.
    adam = torch.optim.Adam(weights, lr=1e-4, fused=True)

    def fold(x):
        driven = x @ w.T
        z = earlier = v = None
        for theta, layer, cuts in zip(thetas, gains, has_cut):
            drive, feedback, code, earlier_code, momentum, _, log_slope, peak, floor, *_, cut, log_damping = layer.unbind()
            mixed = drive * driven
            if z is not None:
                mixed = mixed + feedback * (z @ s) + code * z + momentum * v
            if earlier is not None:
                mixed = mixed + earlier_code * earlier
            v, magnitude = mixed, mixed.abs()
            top = magnitude.amax(1, keepdim=True)
            bar = torch.relu(theta + floor + peak * top)
            kept = torch.minimum(magnitude, log_slope.exp() * torch.relu(magnitude - bar))
            if cuts:
                kept = torch.minimum(kept, 4 * torch.relu(kept - cut))
            scale = top + 1e-20 if z is None else scale
            damping = scale / (scale + log_damping.exp() * kept.sum(1, keepdim=True))
            earlier, z = z, v.sign() * kept * damping
        return z

    def step():
        chosen = torch.randint(len(rows), (batch,), device=device)
        adam.zero_grad()
        (torch.nn.functional.mse_loss(fold(rows[chosen]), targets[chosen], reduction="sum") / batch).backward()
        adam.step()

    with torch.no_grad():
        return step, fold(rows).cpu().numpy()


def main(folder, batch, kind):
    """Prints the seconds for a row, the share by which the codes differ from ours, and what ran."""
    device = "cpu" if kind == "cpu" else "xpu" if hasattr(torch, "xpu") and torch.xpu.is_available() else "cuda"
    driver = getattr(torch, device)
    arrays = {name: np.load(f"{folder}/{name}.npy") for name in (*BLOCKS, "rows", "targets", "codes")}
    torch.set_flush_denormal(True)
    step, codes = learner(arrays, arrays["rows"], arrays["targets"], int(batch), device)
    times = []
    for _ in range(4):
        start = time.perf_counter()
        for _ in range(32):
            step()
        driver.synchronize()
        times.append((time.perf_counter() - start) / 32 / int(batch))
    gap = np.linalg.norm(codes - arrays["codes"]) / np.linalg.norm(codes)
    print(min(times), gap, f"PyTorch {torch.__version__} on", "the CPU" if kind == "cpu" else driver.get_device_name())


if __name__ == "__main__":
    main(*sys.argv[1:])
