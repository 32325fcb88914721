using System.Numerics.Tensors;
using FusionBridge.Microscopy;
using FusionBridge.Numerics;

namespace FusionBridge.Simulation;

/// <summary>Draws round Gaussians in real space, which shares nothing with the Fourier-space reconstruction.</summary>
internal static class BeadRenderer
{
    /// <summary>The map whose sums along the beam are the projections.</summary>
    public static Volume Map(GaussianMixture molecule, MapGrid grid)
    {
        var map = new Volume(grid.Size);
        foreach (Gaussian bead in molecule.Parts)
        {
            Profile z = Profile.Of(bead.Centre.Z, bead.Sigma.X, grid);
            for (int i = 0; i < z.Values.Length; i++)
            {
                Stamp(map.Plane(z.First + i), bead.Centre, bead.Sigma.X, bead.Mass * z.Values[i], grid);
            }
        }

        return map;
    }

    public static void Project(GaussianMixture molecule, Pose pose, MapGrid grid, Span<float> image)
    {
        Rotation rotation = pose.ToRotation();
        var shift = new Vector3D(pose.ShiftXAngstrom, pose.ShiftYAngstrom, 0);
        image.Clear();
        foreach (Gaussian bead in molecule.Parts)
        {
            Stamp(image, rotation * bead.Centre - shift, bead.Sigma.X, bead.Mass, grid);
        }
    }

    private static void Stamp(Span<float> plane, Vector3D centre, double sigma, double mass, MapGrid grid)
    {
        Profile x = Profile.Of(centre.X, sigma, grid), y = Profile.Of(centre.Y, sigma, grid);
        for (int i = 0; i < y.Values.Length && x.Values.Length > 0; i++)
        {
            Span<float> row = plane.Slice((y.First + i) * grid.Size + x.First, x.Values.Length);
            TensorPrimitives.MultiplyAdd(x.Values, (float)mass * y.Values[i], row, row);
        }
    }

    /// <summary>A Gaussian of unit sum along one axis, where it is above 1e-4 of its peak.</summary>
    private readonly record struct Profile(int First, float[] Values)
    {
        public static Profile Of(double centreAngstrom, double sigmaAngstrom, MapGrid grid)
        {
            double centre = centreAngstrom / grid.PixelSizeAngstrom + grid.Size / 2;
            double sigma = sigmaAngstrom / grid.PixelSizeAngstrom;
            int first = Math.Max((int)Math.Ceiling(centre - 4.3 * sigma), 0);
            int last = Math.Min((int)(centre + 4.3 * sigma), grid.Size - 1);
            float[] values = new float[Math.Max(last - first + 1, 0)];
            for (int i = 0; i < values.Length; i++)
            {
                double offset = (first + i - centre) / sigma;
                values[i] = (float)(Math.Exp(-offset * offset / 2) / (Math.Sqrt(Math.Tau) * sigma));
            }

            return new Profile(first, values);
        }
    }
}
