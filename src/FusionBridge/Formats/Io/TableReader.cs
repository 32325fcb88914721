namespace FusionBridge.Formats;

/// <summary>
/// A table with RELION's labels, read row by row. STAR files, cryoSPARC files and columns in memory all take this
/// form, so that one piece of code gives their columns a meaning.
/// </summary>
internal abstract class TableReader
{
    /// <summary>What a search for an absent column gives.</summary>
    public const int Absent = -1;

    /// <summary>The file, for messages; null for columns in memory.</summary>
    public abstract string? Source { get; }

    /// <summary>As in "rlnAngleRot", with no underscore before them.</summary>
    public abstract IReadOnlyList<string> Labels { get; }

    /// <summary>Where the current row is.</summary>
    public abstract RowPlace Place { get; }

    public abstract bool NextRow();

    /// <summary>A value of the current row, valid until the next call.</summary>
    public abstract ReadOnlySpan<char> Text(int column);

    public int Find(string label)
    {
        for (int column = 0; column < Labels.Count; column++)
        {
            if (Labels[column].Equals(label, StringComparison.OrdinalIgnoreCase))
            {
                return column;
            }
        }

        return Absent;
    }

    public bool Has(string label) => Find(label) != Absent;

    /// <summary>A finite value of the current row.</summary>
    public double Number(int column) =>
        TryNumber(column, out double value) && double.IsFinite(value) ? value : throw NotA("finite number", column);

    public double Number(int column, double ifAbsent) => column == Absent ? ifAbsent : Number(column);

    /// <summary>For a column that is no reason to refuse a row.</summary>
    public double NumberOrNaN(int column) => TryNumber(column, out double value) ? value : double.NaN;

    /// <summary>A whole number, which pandas may have written as "1.0".</summary>
    public int Integer(int column) =>
        Number(column) is var value && value == (int)value ? (int)value : throw NotA("whole number", column);

    public InputException Error(string problem, string remedy) => new(Source, Place.ToString(), problem, remedy);

    /// <summary>A user's text, short enough for a message.</summary>
    public static string Excerpt(ReadOnlySpan<char> text) =>
        string.Concat(
            (text.Length <= 80 ? text.ToString() : $"{text[..77]}...").Select(c => char.IsControl(c) ? '?' : c));

    protected abstract bool TryNumber(int column, out double value);

    private InputException NotA(string kind, int column) =>
        Error($"{Labels[column]} is \"{Excerpt(Text(column))}\", which is not a {kind}.", "Mend or remove this row.");
}

/// <summary>A row as its user would find it, such as line 12.</summary>
internal readonly record struct RowPlace(string Unit, long Number)
{
    public override string ToString() => $"{Unit} {Number}";
}
