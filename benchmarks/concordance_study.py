"""Whether the concordance model's standard errors match its estimates' spread, by simulation."""

import numpy as np

import ordex

MICE = np.array([[133, 107, 78, 54, 9], [30, 31, 40, 35, 27], [12, 18, 25, 33, 25]])
VALUES = [7, 8, 9, 10, 11]

if __name__ == "__main__":
    rng = np.random.default_rng(0)
    for scale in 1, 100:
        cells = rng.multinomial(scale * MICE.sum(), MICE.ravel() / MICE.sum(), 500)
        results = [ordex.association(c.reshape(MICE.shape), values=VALUES) for c in cells]
        for name in "model", "stable_model":
            models = [getattr(result, name) for result in results]
            beta, error = np.array(
                [[float(m.beta[0]), float(m.standard_errors[0])] for m in models]
            ).T
            print(
                f"N = {scale * MICE.sum()}, {name}: mean beta {beta.mean():.3f}, "
                f"its spread {beta.std():.4f}, mean standard error {error.mean():.4f}"
            )
