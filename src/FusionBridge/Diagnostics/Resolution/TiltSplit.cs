using FusionBridge.Microscopy;
using FusionBridge.Numerics;

namespace FusionBridge.Diagnostics;

/// <summary>The particles near the favoured view, and the third that is tilted furthest from it.</summary>
internal sealed record TiltSplit(ParticleSet Kept, ParticleSet Hidden, double LeastTiltDegrees)
{
    private const int SampleSize = 400, Refinements = 8;

    // About 20° from a view, its weight in the search for the densest one has fallen to 1/e.
    private const double Concentration = 16;

    public static TiltSplit Of(ParticleSet set, PointGroup symmetry)
    {
        Vector3D[] favoured = Mates(Favoured(set, symmetry), symmetry);
        double[] cosines = new double[set.Count];
        for (int i = 0; i < cosines.Length; i++)
        {
            cosines[i] = Nearness(set.Particles.Span[i].Pose.ViewDirection(), favoured);
        }

        Array.Sort(cosines);
        double limit = cosines[cosines.Length / 3];
        return new TiltSplit(
            set.Where(particle => Nearness(particle.Pose.ViewDirection(), favoured) >= limit),
            set.Where(particle => Nearness(particle.Pose.ViewDirection(), favoured) < limit),
            double.RadiansToDegrees(Math.Acos(Math.Min(limit, 1))));
    }

    /// <summary>Starts at the densest view, and moves to the mean of the views around it.</summary>
    private static Vector3D Favoured(ParticleSet set, PointGroup symmetry)
    {
        int count = Math.Min(SampleSize, set.Count);
        Vector3D[][] sample = [.. Enumerable.Range(0, count)
            .Select(i => set.Particles.Span[(int)((long)i * set.Count / count)])
            .Select(particle => Mates(particle.Pose.ViewDirection(), symmetry))];
        Vector3D centre = sample.MaxBy(candidate => sample.Sum(view => Weight(Nearness(candidate[0], view))))![0];
        for (int step = 0; step < Refinements; step++)
        {
            Vector3D sum = default;
            foreach (Vector3D mate in sample.SelectMany(mates => mates))
            {
                double cosine = mate.Dot(centre);
                sum += Math.Sign(cosine) * Weight(Math.Abs(cosine)) * mate;
            }

            centre = sum.Normalized();
        }

        return centre;

        static double Weight(double cosine) => Math.Exp(Concentration * (cosine - 1));
    }

    private static Vector3D[] Mates(Vector3D view, PointGroup symmetry) =>
        [.. symmetry.Rotations.Select(rotation => rotation * view)];

    /// <summary>The cosine of the angle to the nearest of these axes.</summary>
    private static double Nearness(Vector3D view, Vector3D[] axes)
    {
        double nearest = 0;
        foreach (Vector3D axis in axes)
        {
            nearest = Math.Max(nearest, Math.Abs(view.Dot(axis)));
        }

        return nearest;
    }
}
