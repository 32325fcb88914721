using FusionBridge.Formats;
using FusionBridge.Microscopy;

namespace FusionBridge.Particles;

/// <summary>
/// The rows that show the same particle, and so share its noise. In both half sets, that noise would pass for signal.
/// </summary>
internal sealed class ImageCopies
{
    private readonly int _rows;

    // Each row points to an earlier copy or to itself. It is null until a copy is found, as in most sets none is.
    private int[]? _earlier;

    private ImageCopies(int rows) => _rows = rows;

    public static ImageCopies None { get; } = new(0);

    /// <summary>The rows that repeat an earlier one.</summary>
    public int Count { get; private set; }

    /// <summary>Particles whose addresses alone tell their images.</summary>
    public static ImageCopies Among(ReadOnlySpan<Particle> particles) => Among(particles, stack => stack);

    /// <param name="files">The file that each of the catalog's stacks leads to, without links.</param>
    public static ImageCopies Among(ParticleCatalog catalog, IEnumerable<string> files)
    {
        Dictionary<string, int> known = [];
        int[] fileOf = [.. files.Select(file => known.TryAdd(file, known.Count) ? known.Count - 1 : known[file])];
        ImageCopies copies = Among(catalog.Particles, stack => fileOf.Length == 0 ? stack : fileOf[stack]);

        // An origin that most rows share is a placeholder.
        copies.Link([.. catalog.Origins], (key, rows) => key != ParticleOrigins.Unknown && 2 * rows <= copies._rows);
        return copies;
    }

    /// <summary>The first row that shows this row's particle.</summary>
    public int FirstOf(int row)
    {
        while (_earlier is not null && _earlier[row] != row)
        {
            row = _earlier[row] = _earlier[_earlier[row]];
        }

        return row;
    }

    private static ImageCopies Among(ReadOnlySpan<Particle> particles, Func<int, int> fileOf)
    {
        long[] keys = new long[particles.Length];
        for (int row = 0; row < keys.Length; row++)
        {
            keys[row] = ((long)fileOf(particles[row].Image.Stack) << 32) + particles[row].Image.Index;
        }

        var copies = new ImageCopies(keys.Length);
        copies.Link(keys, (_, _) => true);
        return copies;
    }

    /// <summary>Makes copies of the rows that have one key.</summary>
    /// <param name="counts">Whether a key that so many rows have is to be believed.</param>
    private void Link(long[] keys, Func<long, int, bool> counts)
    {
        int[] rows = [.. Enumerable.Range(0, keys.Length)];
        Array.Sort(keys, rows);
        for (int start = 0, end = 1; start < keys.Length; start = end++)
        {
            while (end < keys.Length && keys[end] == keys[start])
            {
                end++;
            }

            for (int i = start + 1; i < end && counts(keys[start], end - start); i++)
            {
                _earlier ??= [.. Enumerable.Range(0, _rows)];
                (int one, int other) = (FirstOf(rows[start]), FirstOf(rows[i]));
                _earlier[Math.Max(one, other)] = Math.Min(one, other);
                Count += one == other ? 0 : 1;
            }
        }
    }
}
