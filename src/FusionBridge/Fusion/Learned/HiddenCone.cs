using System.Numerics;
using FusionBridge.Microscopy.Backprojection;
using FusionBridge.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace FusionBridge.Fusion.Learned;

/// <summary>
/// The gap, widened until it swallows some measured data. To predict those is the same task as to fill the gap, but
/// the answer is known. Resolutions at which the network has no say stay as they are.
/// </summary>
/// <param name="Axis">The direction that is measured least.</param>
/// <param name="Cosine">Of the cone's half-angle.</param>
internal sealed record HiddenCone(Vector3D Axis, double Cosine)
{
    /// <summary>0, 1 or 2 for whichever of x, y and z is nearest to the axis.</summary>
    public int NearestGridAxis => Enumerable.Range(0, 3).MaxBy(i => Math.Abs(Components(Axis)[i]));

    public static HiddenCone Of(DirectionalSignal signal)
    {
        IReadOnlyList<Vector3D> directions = DirectionalSignal.Directions;
        double[] measured = new double[directions.Count];
        int first = (int)(signal.Grid.WidthAngstrom / LearnedSettings.FullAngstrom);
        for (int shell = first; shell <= signal.LastShell; shell++)
        {
            measured = [.. measured.Zip(signal.MeasuredShares(shell), (sum, share) => sum + share)];
        }

        Matrix<double> spread = Matrix<double>.Build.Dense(3, 3, (i, j) =>
            directions.Zip(measured, (d, share) => Components(d)[i] * Components(d)[j] * share).Sum());
        double[] least = [.. spread.Evd(Symmetricity.Symmetric).EigenVectors.Column(0)];
        var axis = new Vector3D(least[0], least[1], least[2]);

        double left = LearnedSettings.HiddenShare * measured.Sum();
        double cosine = directions.Zip(measured, (d, share) => (Cosine: Math.Abs(d.Dot(axis)), Share: share))
            .OrderByDescending(direction => direction.Cosine)
            .First(direction => (left -= direction.Share) <= 0).Cosine;
        return new HiddenCone(axis, cosine);
    }

    /// <param name="frequency">In 1/Å.</param>
    public bool Contains(Vector3D frequency) =>
        frequency.Length > 1 / LearnedSettings.FirstAngstrom
        && Math.Abs(frequency.Dot(Axis)) > Cosine * frequency.Length;

    /// <summary>Erases the cone's data and weights, as though no image had reached it.</summary>
    public void Erase(FourierSums sums, Workers workers)
    {
        int reach = sums.RadiusWithRim;
        double step = 1 / (sums.Padding * sums.Grid.WidthAngstrom);
        workers.For(2 * reach + 1, plane =>
        {
            for (int ky = -reach, kz = plane - reach; ky <= reach; ky++)
            {
                Span<Vector3> row = sums.Row(ky, kz, reach);
                for (int kx = 0; kx < row.Length; kx++)
                {
                    row[kx] = Contains(step * new Vector3D(kx, ky, kz)) ? Vector3.Zero : row[kx];
                }
            }
        });
        if (sums.Core is { } core)
        {
            Erase(core, workers);
        }
    }

    private static double[] Components(Vector3D v) => [v.X, v.Y, v.Z];
}
