namespace FusionBridge.Formats;

/// <summary>
/// A cryoSPARC particle file, with the fields that it lacks taken from the passthrough files beside it. A job writes
/// only what it changed to its own file; rows are matched by their uid, never by their order.
/// </summary>
internal sealed class CryoSparcDataset : IDisposable
{
    private static readonly Func<string, bool>[] NeededGroups =
    [
        name => name == "blob/path",
        name => name == "ctf/df1_A",
        name => name.EndsWith("/pose", StringComparison.Ordinal) && CryoSparcAlignments.IsIn3D(name),
    ];

    private readonly List<Part> _parts = [];

    public string Path => _parts[0].File.Path;

    public IEnumerable<string> Files => _parts.Select(part => part.File.Path);

    public IEnumerable<string> FieldNames => _parts.SelectMany(part => part.File.FieldNames).Distinct();

    /// <summary>The current row, counted from 0.</summary>
    public int Row { get; private set; } = -1;

    public static CryoSparcDataset Open(string path, FileScope scope, NoticeLog notices)
    {
        var dataset = new CryoSparcDataset();
        try
        {
            dataset._parts.Add(new Part(NpyFile.Open(path)));
            foreach (Func<string, bool> isNeeded in NeededGroups.Where(isNeeded => !dataset.FieldNames.Any(isNeeded)))
            {
                if (dataset.FindCompanion(isNeeded, scope) is { } companion)
                {
                    dataset._parts.Add(new Part(NpyFile.Open(companion)));
                    notices.Inform($"Fields that {System.IO.Path.GetFileName(path)} lacks are taken from {companion}.");
                }
            }

            return dataset;
        }
        catch
        {
            dataset.Dispose();
            throw;
        }
    }

    public bool NextRow()
    {
        if (++Row >= _parts[0].File.Count)
        {
            return false;
        }

        _parts[0].Row = Row;
        for (int i = 1; i < _parts.Count; i++)
        {
            ulong uid = _parts[0].Uid(Row);
            _parts[i].Row = _parts[i].RowOf(uid) ?? throw new InputException(
                Path,
                $"particle {Row + 1}",
                $"Its uid {uid} is not in {_parts[i].File.Path}.",
                "Export the particles, which joins the files.");
        }

        return true;
    }

    /// <summary>Reads an element of a numeric field in the current row; null if no file has the field.</summary>
    public Func<double>? Number(string name, int element = 0) => Find(name) switch
    {
        null => null,
        var (part, field) when field.IsNumber && element < field.Elements =>
            () => field.Number(part.File.Record(part.Row), element),
        var (part, _) => throw part.File.Damaged($"Its field {name} does not hold {element + 1} numbers."),
    };

    public Func<string>? Text(string name) => Find(name) switch
    {
        null => null,
        var (part, field) when field is { IsText: true, Elements: 1 } => () => field.Text(part.File.Record(part.Row)),
        var (part, _) => throw part.File.Damaged($"Its field {name} does not hold text."),
    };

    public int Elements(string name) => Find(name)?.Field.Elements ?? 0;

    public void Dispose() => _parts.ForEach(part => part.File.Dispose());

    private static bool IsPassthrough(string path) =>
        System.IO.Path.GetFileName(path).Contains("passthrough", StringComparison.OrdinalIgnoreCase);

    private (Part Part, NpyField Field)? Find(string name) =>
        _parts.Find(part => part.File.Field(name) is not null) is { } found ? (found, found.File.Field(name)!) : null;

    private string? FindCompanion(Func<string, bool> isNeeded, FileScope scope)
    {
        string[] matches = !_parts[0].HasUids ? [] : [.. InputFile.List(System.IO.Path.GetDirectoryName(Path)!, "*.cs")
            .Where(sibling => sibling != Path && IsPassthrough(sibling) != IsPassthrough(Path))
            .Select(scope.TryResolve)
            .OfType<string>()
            .GroupBy(sibling => RowsSupplied(sibling, isNeeded))
            .Where(equals => equals.Key > 0)
            .MaxBy(equals => equals.Key) ?? Enumerable.Empty<string>()];

        // A job's passthrough files all repeat its input. Its own files differ, one for each iteration.
        return matches.Length > 1 && IsPassthrough(Path)
            ? throw new InputException(
                Path,
                null,
                $"This passthrough file could go with {matches[0]} or {matches[^1]}.",
                "Give that file in its place.")
            : matches.FirstOrDefault();
    }

    /// <summary>A file that serves only some rows is still taken, so that the first one it lacks is named.</summary>
    private int RowsSupplied(string sibling, Func<string, bool> isNeeded)
    {
        Span<byte> start = stackalloc byte[8];
        using (var handle = InputFile.OpenHandle(sibling))
        {
            InputFile.ReadAt(handle, sibling, 0, start);
        }

        using NpyFile? file = NpyFile.Recognises(start) ? NpyFile.Open(sibling) : null;
        return file is not null && file.FieldNames.Any(isNeeded) && new Part(file) is { HasUids: true } part
            ? Enumerable.Range(0, _parts[0].File.Count).Count(row => part.RowOf(_parts[0].Uid(row)) is not null)
            : 0;
    }

    private sealed class Part(NpyFile file)
    {
        private readonly NpyField? _uid = file.Field("uid");
        private Dictionary<ulong, int>? _rows;

        public NpyFile File => file;

        public int Row { get; set; }

        public bool HasUids => _uid is { IsNumber: true, Elements: 1 } && file.Count > 0;

        public ulong Uid(int row) => _uid!.Bits(file.Record(row));

        public int? RowOf(ulong uid)
        {
            if (_rows is null)
            {
                _rows = new(file.Count);
                for (int row = 0; row < file.Count; row++)
                {
                    _rows.TryAdd(Uid(row), row);
                }
            }

            return _rows.TryGetValue(uid, out int found) ? found : null;
        }
    }
}
