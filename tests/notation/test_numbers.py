import pytest

from viewer.notation.kinds import KINDS
from viewer.notation.numbers import parse_vector
from viewer.notation.reader import Request, readings

PRINTED = {
    "NumPy": "[[ 0.  -1.   0. ]\n [ 1.   0.   0. ]\n [ 0.   0.   1.5]]",
    "NumPy's repr": "array([[ 0., -1.,  0.],\n [ 1.,  0.,  0.],\n [0., 0., 1.5]], dtype=float32)",
    "NumPy's scalars": "[np.float64(0.0), np.float64(-1.0), 0, 1, 0, 0, 0, 0, np.float32(1.5)]",
    "PyTorch": "tensor([[0., -1., 0.], [1., 0., 0.], [0., 0., 1.5]], device='cuda:0')",
    "OpenCV": "[0, -1, 0;\n 1, 0, 0;\n 0, 0, 1.5]",
    "MATLAB": "R =\n\n     0    -1     0\n     1     0     0\n     0     0   1.5000\n",
    "MATLAB's factor": "ans =\n\n 1.0e+03 *\n\n 0 -0.001 0\n 0.001 0 0\n 0 0 0.0015",
    "MATLAB's source": "R = [0 -1 0; ...\n 1 0 0; 0 0 1.5];  % about z",
    "spreadsheet": "0\t-1\t0\r\n1\t0\t0\r\n0\t0\t1.5\r\n",
    "decimal commas": "0\t-1,0\t0\n1\t0\t0\n0\t0\t1,5",
    "European CSV": "0;-1;0\n1;0;0\n0;0;1,5",
    "quoted CSV": '"0,0","-1,0",0\n1,0,0\n0,0,"1,5"',
    "MATLAB's Live Editor": "ans = 3×3\n 0 -1 0\n 1 0 0\n 0 0 1.5",
    "a C declaration": "float R[3][3] = {{0, -1, 0}, {1, 0, 0}, {0, 0, 1.5}};",
    "CSV": "0,-1,0\n1,0,0\n0,0,1.5",
    "Unicode minus": "\ufeff0, −1, 0, 1, 0,\u00a00, 0, 0, 15e−1",
    "C": "{{0.f, -1.0f, 0}, {1, 0, 0}, {0, 0, 1.5f}}",
}


@pytest.mark.parametrize("program", PRINTED)
def test_a_matrix_as_programs_print_it(program):
    (reading,) = readings(PRINTED[program], Request(KINDS["rows"], strict=True, lenient=True))
    assert reading.numbers == pytest.approx([0, -1, 0, 1, 0, 0, 0, 0, 1.5])


@pytest.mark.parametrize(
    ("text", "vector"),
    [
        ("x", (1, 0, 0)),
        ("-y", (0, -1, 0)),
        ("+Z", (0, 0, 1)),
        ("−x", (-1, 0, 0)),
        ("1,2,3", (1, 2, 3)),
    ],
)
def test_vectors(text, vector):
    assert parse_vector(text, "the axis") == vector


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("1,2", "needs 3 numbers, not 2"),
        ("", "not 0"),
        ("1,,2,3", "two commas"),
        ("[[1, 2], [3]]", "different lengths"),
        ("1,nan,0", "NaN"),
        ("1e999,0,0", "infinity"),
        ("1,two,3", "'two'"),
    ],
)
def test_bad_vectors(text, cause):
    with pytest.raises(ValueError, match=cause):
        parse_vector(text, "the axis")
