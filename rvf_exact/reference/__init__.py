"""The paper's route from a model to its frontier, in plain exact arithmetic.

The paper is Fallah, Ralphs and Boland, "On the Relationship Between the Value Function and the
Efficient Frontier of a Mixed Integer Linear Optimization Problem", doi 10.1007/s00186-024-00871-2.
This route lists every integer part, so that it stays plain. Read the files in this order.

| file                | in the paper      | what it gives                                        |
| ------------------- | ----------------- | ---------------------------------------------------- |
| `integer_parts.py`  | Section 3.2       | S_I, the feasible integer parts                      |
| `dual.py`           | Section 3.1       | P_D with its points E and rays R; C_LP and z_LP      |
| `bounding.py`       | Section 3.2       | z̄(ζ; x_I), the bounding function of a part           |
| `value_function.py` | Section 3.2       | z as their minimum, and a minimal description S_min  |
| `frontier.py`       | Sections 1, 4, 5  | the nondominated points, and the conversion (8)      |
| `subproblem.py`     | Sections 5, 5.2   | the upper approximation z̄ᵏ, and θ, its largest error |
| `algorithm.py`      | Sections 5, 5.3   | U, and the RVF Algorithm                             |
| `method.py`         |                   | all of these in turn, as `--method reference`        |

Every objective is minimised here. A point y is (y₀, ζ): the paper's c⁰x first, then C^{1:ℓ}x. A
function of ζ is held as its epigraph, a set of such points.

These tools come from outside this folder, and know nothing of the paper's results:

- `Problem` is (MO-MILP), whose feasible set is X_MO. `StandardForm` has it as A x = b with x ≥ 0.
  `search_box` gives bounds to the integer variables that have none. These are in `model/`.
- `Simplex`, in `linear/`, solves one LP exactly.
- `Cell`, in `geometry/`, is a polyhedron whose `Condition`s may be strict. cddlib or PPL finds its
  generators. `remainder` takes sets away from a cell, and `merged` joins the pieces again.
- `UpperImage` is a closed cell that holds all the points above each of its own. `improvable(k)` has
  the points that one of its own matches in all objectives and beats in objective k. `dominated`
  lists those sets for all k, and `efficient_faces` what they leave of the image. A `Slice` is an
  upper image with its integer part.
- `furthest` finds how far a cell can move in one direction and stay outside some sets. Its `Reach`
  has the supremum, and says whether that is attained.

The rest of the paper is about these objects, and is in `functions/`. The stability regions C(x_I)
are in `value_function.py`, the optimal dual faces in `dual.py`, and the derivatives and
subdifferentials in `piecewise.py`.
"""
