using FusionBridge.Formats;
using FusionBridge.Microscopy;

namespace FusionBridge.Particles;

/// <summary>The tables that particles came from, to be read again when their rows are written with new poses.</summary>
internal sealed class SourceTables(
    Func<IEnumerable<SourceTable>> read, ParticleCatalog catalog, int? classNumber, ParticleSet stated)
{
    /// <summary>The class whose rows are the particles; null if all are.</summary>
    public int? ClassNumber => classNumber;

    public bool HasOpticsTable { get; } = catalog.OpticsTable.Count > 0;

    /// <summary>That of the maps by the tables, before any correction by the user.</summary>
    public double PixelSizeAngstrom { get; } = stated.PixelSizeAngstrom;

    /// <summary>Each table in turn, valid until the next.</summary>
    public IEnumerable<SourceTable> Read() => read();

    /// <summary>A pipe, which has no length, cannot.</summary>
    public static bool CanReadAgain(string path) =>
        new FileInfo(FileScope.FollowLinks(path)) is { Exists: true, Length: > 0 };

    public static IEnumerable<SourceTable> InStarFile(string path)
    {
        using var star = StarReader.Open(path);
        while (star.NextTable())
        {
            yield return new(star.Block, star, StarParticles.HoldsParticles(star));
        }
    }
}

internal sealed record SourceTable(string Block, TableReader Rows, bool HoldsParticles);
