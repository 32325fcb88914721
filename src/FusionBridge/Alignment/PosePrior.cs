using FusionBridge.Microscopy;
using FusionBridge.Numerics;

namespace FusionBridge.Alignment;

/// <summary>A normal prior about an image's given pose and about the mean contrast, by its variances.</summary>
/// <param name="Tilt">About each of two axes, in rad².</param>
/// <param name="Shift">Along each axis, in Å².</param>
internal readonly record struct PosePrior(double Tilt, double InPlane, double Shift, double Contrast)
{
    /// <summary>Wider than any image's own error, and yet it keeps a blank image's equations solvable.</summary>
    public static PosePrior Flat { get; } = new(0.1, 0.1, 100, 1);

    /// <summary>So narrow that nothing moves.</summary>
    public static PosePrior Exact { get; } = new(1e-12, 1e-12, 1e-9, 1e-10);

    public double this[int unknown] => unknown switch
    {
        Unknown.TiltX or Unknown.TiltY => Tilt,
        Unknown.InPlane => InPlane,
        Unknown.Contrast => Contrast,
        _ => Shift,
    };

    /// <summary>Joins an image's equations to this prior, and solves them.</summary>
    /// <param name="noiseFactor">By which the noise's variance is larger than the equations take it to be.</param>
    public ImageSolution Solve(in ImageFit fit, double noiseFactor)
    {
        SmallMatrix matrix = fit.Equations;
        for (int row = 0; row < SmallMatrix.MostRows; row++)
        {
            for (int column = 0; column < SmallMatrix.MostRows; column++)
            {
                matrix[row, column] /= noiseFactor;
            }
        }

        double variances = 1;
        for (int u = 0; u < Unknown.Fitted; u++)
        {
            double offset = fit.StepToGiven(u), precision = 1 / this[u];
            matrix[u, u] += precision;
            matrix[Unknown.Residual, u] = matrix[u, Unknown.Residual] += precision * offset;
            matrix[Unknown.Residual, Unknown.Residual] += precision * offset * offset;
            variances *= this[u];
        }

        double logDeterminant = matrix.Sweep(Unknown.Fitted) + Math.Log(variances);
        return new(matrix, -(matrix[Unknown.Residual, Unknown.Residual] + logDeterminant) / 2);
    }
}

/// <summary>An image's normal equations at a pose.</summary>
internal readonly record struct ImageFit(SmallMatrix Equations, Pose At, Pose Given)
{
    private readonly Vector3D _turn = At.TurnTo(Given);

    /// <summary>The step in one <see cref="Unknown"/> that leads to the prior's centre.</summary>
    public double StepToGiven(int unknown) => unknown switch
    {
        Unknown.TiltX => _turn.X,
        Unknown.TiltY => _turn.Y,
        Unknown.InPlane => _turn.Z,
        Unknown.ShiftX => Given.ShiftXAngstrom - At.ShiftXAngstrom,
        Unknown.ShiftY => Given.ShiftYAngstrom - At.ShiftYAngstrom,
        _ => 0,
    };
}

/// <summary>The normal posterior of an image's unknowns.</summary>
/// <param name="logEvidence">The log of the image's likelihood with them integrated out, but for a constant.</param>
internal struct ImageSolution(SmallMatrix swept, double logEvidence)
{
    private SmallMatrix _swept = swept;

    public readonly double LogEvidence => logEvidence;

    public double TiltVariance =>
        (Covariance(Unknown.TiltX, Unknown.TiltX) + Covariance(Unknown.TiltY, Unknown.TiltY)) / 2;

    public ShearEvidence Shear => new(
        _swept[Unknown.ShearAxial, Unknown.Residual],
        _swept[Unknown.ShearDiagonal, Unknown.Residual],
        _swept[Unknown.ShearAxial, Unknown.ShearAxial],
        _swept[Unknown.ShearAxial, Unknown.ShearDiagonal],
        _swept[Unknown.ShearDiagonal, Unknown.ShearDiagonal]);

    public double Step(int unknown) => _swept[unknown, Unknown.Residual];

    public double Covariance(int unknown, int other) => -_swept[unknown, other];
}

/// <summary>The slope and curvature of an image's log likelihood by its shears, with its pose integrated out.</summary>
internal readonly record struct ShearEvidence(
    double Axial, double Diagonal, double AxialAxial, double AxialDiagonal, double DiagonalDiagonal)
{
    /// <summary>With two degrees of freedom, since no image is truly sheared.</summary>
    public double ChiSquare =>
        (Axial * Axial * DiagonalDiagonal - 2 * Axial * Diagonal * AxialDiagonal + Diagonal * Diagonal * AxialAxial)
        / (AxialAxial * DiagonalDiagonal - AxialDiagonal * AxialDiagonal);
}
