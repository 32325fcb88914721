using System.ComponentModel;
using FusionBridge.Microscopy;
using MathNet.Numerics.Statistics;

namespace FusionBridge.Simulation;

/// <summary>How a set of particles compares with a simulated project's truth.</summary>
/// <param name="Junk">How many of its images hold no particle.</param>
/// <param name="Real">How many hold one.</param>
/// <param name="ViewErrorDegrees">The median angle between a real particle's view and its true one.</param>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed record ParticleScore(int Junk, int Real, double ViewErrorDegrees)
{
    internal static ParticleScore Of(ParticleSet set, SimulatedProject project)
    {
        Pose?[] truth = project.TruePoses();
        var errors = new List<double>();
        foreach (Particle particle in set.Particles.Span)
        {
            if (truth[particle.Image.Index] is { } pose)
            {
                errors.Add(180 * double.AcosPi(Math.Min(1, pose.ViewDirection().Dot(particle.Pose.ViewDirection()))));
            }
        }

        return new(set.Count - errors.Count, errors.Count, errors.Median());
    }
}
