using FusionBridge.Cluster;
using FusionBridge.Microscopy;
using FusionBridge.Particles;

namespace FusionBridge.Workflows;

/// <summary>The options of every workflow that reads particles. Give either a path or a set in memory.</summary>
public abstract record RunOptions
{
    /// <summary>A STAR file, a cryoSPARC .cs or .csg file, or the folder of a RELION or cryoSPARC job.</summary>
    public string? ParticlesPath { get; init; }

    /// <summary>Particles that are already in memory.</summary>
    public ParticleSet? Particles { get; init; }

    /// <summary>A point group such as "D2". Null means the job's own, or else C1.</summary>
    public string? Symmetry { get; init; }

    /// <summary>Keeps only the particles of this class, counted from 1.</summary>
    public int? ClassNumber { get; init; }

    /// <summary>The first folder in which image paths are looked up.</summary>
    public string? ImageRoot { get; init; }

    /// <summary>The pixel size, where the file has none or a wrong one.</summary>
    public double? PixelSizeAngstrom { get; init; }

    /// <summary>The stored images are already multiplied by the CTF's sign.</summary>
    public bool PhaseFlipped { get; init; }

    /// <summary>Leaves out finer detail, which saves time and memory. Maps stay on the particles' grid.</summary>
    public double? ResolutionLimitAngstrom { get; init; }

    /// <summary>Null for every core.</summary>
    public int? Threads { get; init; }

    /// <summary>Replaces an existing result.</summary>
    public bool Overwrite { get; init; }

    /// <summary>The MPI job whose ranks share the reading of the particles; null to work alone.</summary>
    public MpiSession? Mpi { get; init; }

    public FileScope Scope { get; init; } = FileScope.Default;

    /// <summary>What tables in memory told of repeated images, and the rows that it holds for.</summary>
    internal (ImageCopies Found, ReadOnlyMemory<Particle> Rows)? Copies { get; init; }

    /// <summary>The tables that <see cref="Particles"/> were read from, and the rows that they gave.</summary>
    internal (SourceTables Source, ReadOnlyMemory<Particle> Rows)? Tables { get; init; }
}
