using FusionBridge.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace FusionBridge.Alignment;

/// <summary>
/// What the images say of the reference's depth. A tilt θ foreshortens a particle by cos θ, whatever its depth. So if
/// the tilts have the wrong scale, each image is sheared against its slice, along its own tilt and in proportion to θ².
/// </summary>
/// <remarks>
/// Only the part of that shear which moves a pixel along its ring is used. The part across the rings is the same for
/// all images that meet in a Fourier voxel, so the reference has absorbed it, and it would vote for the present depth.
/// </remarks>
/// <param name="LogFactor">The reference should be deeper by the exponential of this.</param>
/// <param name="Shear">How the reference leans against the axis.</param>
internal sealed record DepthFit(double LogFactor, double StandardError, Vector3D Shear)
{
    /// <summary>Keeps the equations solvable where all views are one. No refinement errs by more than this.</summary>
    private const double MostLogFactor = 0.5, MostShear = 0.1;

    /// <summary>A view whose sin² θ is this many times the median has half its weight.</summary>
    private const double OutlyingTilt = 5;

    /// <param name="fitsShear">False under symmetry, which lets no map lean.</param>
    public static DepthFit Of(PosePosterior[] images, Vector3D axis, bool fitsShear)
    {
        (Vector3D first, Vector3D second) = PoseMoves.Across(axis);
        Vector3D[] leans = fitsShear ? [first, second] : [];
        double[] tilts = [.. images.Select(image => 1 - Math.Pow(image.Pose.ViewDirection().Dot(axis), 2)).Order()];
        double usualTilt = tilts[tilts.Length / 2] + 1e-6;

        int count = 1 + leans.Length;
        Matrix<double> curvature = Matrix<double>.Build.Dense(count, count), scatter = curvature.Clone();
        Vector<double> slope = Vector<double>.Build.Dense(count);
        double[] scores = new double[count];
        foreach (PosePosterior image in images)
        {
            // Views far outside the rest would outvote it, and they meet the reference where it is only inferred.
            Rotation frame = image.Pose.ToRotation();
            Vector3D tilt = frame * axis;
            double weight = 1 / (1 + Math.Pow((1 - tilt.Z * tilt.Z) / (OutlyingTilt * usualTilt), 2));
            (double Axial, double Diagonal)[] shears =
                [Product(tilt, 0.5 * tilt), .. leans.Select(lean => Product(tilt, frame * lean))];
            ShearEvidence e = image.Shear;
            for (int i = 0; i < count; i++)
            {
                (double a, double d) = shears[i];
                double bias = i == 0 ? NoiseBias(image, 1 - tilt.Z * tilt.Z) : 0;
                slope[i] += scores[i] = weight * (a * e.Axial + d * e.Diagonal - bias);
                for (int j = 0; j <= i; j++)
                {
                    (double b, double c) = shears[j];
                    scatter[j, i] = scatter[i, j] += scores[i] * scores[j];
                    curvature[j, i] = curvature[i, j] += weight
                        * (a * b * e.AxialAxial + (a * c + d * b) * e.AxialDiagonal + d * c * e.DiagonalDiagonal);
                }
            }
        }

        Matrix<double> prior =
            Matrix<double>.Build.DenseDiagonal(count, count, i => Math.Pow(i == 0 ? MostLogFactor : MostShear, -2));
        Matrix<double> inverse = (curvature + prior).Inverse();
        Vector<double> step = inverse * slope;
        return new(
            step[0],
            Math.Sqrt((inverse * (scatter + prior) * inverse)[0, 0]),
            leans.Select((lean, i) => step[i + 1] * lean).Aggregate(default(Vector3D), (sum, part) => sum + part));

        // The two shears in a·bᵀ + b·aᵀ, for vectors in the image's frame.
        static (double, double) Product(Vector3D a, Vector3D b) => (a.X * b.X - a.Y * b.Y, a.X * b.Y + a.Y * b.X);
    }

    /// <summary>
    /// The images that seem most tilted are partly so by noise, and so are less foreshortened than their slices. For
    /// tilts u + δ as complex numbers, with E|δ|² = v, the mean of |u + δ|⁴ exceeds |u|⁴ by 4v·|u + δ|² − 2v².
    /// </summary>
    private static double NoiseBias(PosePosterior image, double squaredTilt)
    {
        double v = 2 * image.TiltVariance, curvature = (image.Shear.AxialAxial + image.Shear.DiagonalDiagonal) / 2;
        return curvature * (4 * v * squaredTilt - 2 * v * v) / 8;
    }
}
