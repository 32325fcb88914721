namespace FusionBridge.Formats;

/// <summary>
/// Tells which rows were made from one particle although their images differ: by subtraction after a symmetry
/// expansion, or by two extractions of the same pick. Such rows get the same key.
/// </summary>
internal sealed class ParticleOrigins
{
    /// <summary>The key of a row that does not tell where it came from.</summary>
    public const long Unknown = 0;

    private readonly TableReader _table;
    private readonly int _originalName, _micrograph, _x, _y;
    private readonly List<long> _keys = [];

    public ParticleOrigins(TableReader table)
    {
        _table = table;
        (_originalName, _micrograph) = (table.Find("rlnImageOriginalName"), table.Find("rlnMicrographName"));
        (_x, _y) = (table.Find("rlnCoordinateX"), table.Find("rlnCoordinateY"));
    }

    /// <summary>One for each row that was added; none if the table has no column that tells.</summary>
    public IReadOnlyList<long> Keys => _keys;

    public void AddRow()
    {
        if (_originalName != TableReader.Absent)
        {
            ReadOnlySpan<char> name = _table.Text(_originalName).TrimStart('0');
            _keys.Add(name.Contains('@') ? Hash(name, 0) : Unknown);
        }
        else if (_micrograph != TableReader.Absent && _x != TableReader.Absent && _y != TableReader.Absent)
        {
            // Programs that know no position write zeros.
            (double x, double y) = (_table.NumberOrNaN(_x), _table.NumberOrNaN(_y));
            long position = ((long)BitConverter.SingleToInt32Bits((float)x) << 32)
                | BitConverter.SingleToUInt32Bits((float)y);
            _keys.Add(x > 0 && y > 0 ? Hash(_table.Text(_micrograph), position) : Unknown);
        }
    }

    /// <summary>FNV-1a in 64 bits. A chance match would only put two particles in the same half set.</summary>
    private static long Hash(ReadOnlySpan<char> text, long seed)
    {
        const long OffsetBasis = -3750763034362895579, Prime = 1099511628211;
        long hash = OffsetBasis;
        foreach (char letter in text)
        {
            hash = (hash ^ letter) * Prime;
        }

        return hash ^ seed;
    }
}
