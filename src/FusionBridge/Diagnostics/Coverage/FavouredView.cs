using FusionBridge.Numerics;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace FusionBridge.Diagnostics;

/// <summary>
/// The axis that the views crowd around. The particle's depth along it is what the images measure worst.
/// </summary>
/// <param name="Spread">
/// The root mean square sine of the views' tilt from it: 0 for one view, 0.82 for even ones.
/// </param>
internal readonly record struct FavouredView(Vector3D Axis, double Spread)
{
    public static FavouredView Of(ViewSet views)
    {
        Vector3D x = default, y = default, z = default;
        foreach ((Vector3D n, double count) in views.Views)
        {
            (x, y, z) = (x + count * n.X * n, y + count * n.Y * n, z + count * n.Z * n);
        }

        Evd<double> axes =
            Matrix<double>.Build.Dense(3, 3, [x.X, x.Y, x.Z, y.X, y.Y, y.Z, z.X, z.Y, z.Z]).Evd(Symmetricity.Symmetric);
        double share = axes.EigenValues[2].Real / (x.X + y.Y + z.Z);
        return new(
            new Vector3D(axes.EigenVectors[0, 2], axes.EigenVectors[1, 2], axes.EigenVectors[2, 2]),
            Math.Sqrt(Math.Max(0, 1 - share)));
    }
}
