using FusionBridge.Fusion.Constrained;
using FusionBridge.Microscopy;

namespace FusionBridge.Fusion;

/// <summary>Fourier sums, and where the images are at hand a way to make them anew for other poses.</summary>
internal sealed class ImageData(SolverInput sums) : IDisposable
{
    public SolverInput Sums { get; private set; } = sums;

    /// <summary>Null if the poses are to stay, or if there are no images.</summary>
    public ImageAccess? Access { get; init; }

    /// <summary>The old sums go first, since two sets of them may not fit in memory.</summary>
    public void SumAgain(ParticleSet particles, string stage)
    {
        Sums.Sums.Dispose();
        Sums = Access!.Sum(particles, stage);
    }

    public void Dispose() => Sums.Sums.Dispose();
}

/// <param name="Particles">Those of the first sums.</param>
/// <param name="AreDark">Whether the images show the particle darker than the ice.</param>
/// <param name="Sum">Makes sums like the first of other particles, under a stage's name.</param>
internal sealed record ImageAccess(ParticleSet Particles, bool AreDark, Func<ParticleSet, string, SolverInput> Sum);
