namespace FusionBridge.Formats;

/// <summary>
/// The particles of a cryoSPARC job. A job writes what it changed to its own file, and the rest to a passthrough file,
/// which may still hold the poses of an earlier job. So its own fields win. Rows are matched by uid, never by order.
/// </summary>
internal sealed class CryoSparcDataset : IDisposable
{
    private static readonly Func<string, bool>[] NeededFields =
        [CryoSparcAlignments.IsPose, name => name == "blob/path", name => name == "ctf/df1_A"];

    private static readonly string[] UsedSlots = ["blob", "ctf", "filament", "sym_expand"];

    // The first gives the rows and their order.
    private readonly List<CryoSparcPart> _parts = [];

    private CryoSparcDataset(string path) => Path = path;

    /// <summary>The file that was named.</summary>
    public string Path { get; }

    public IEnumerable<string> Files => _parts.Select(part => part.File.Path).Prepend(Path).Distinct();

    public IEnumerable<string> FieldNames => _parts.SelectMany(part => part.FieldNames).Distinct();

    /// <summary>The current row, counted from 0.</summary>
    public int Row { get; private set; } = -1;

    private IEnumerable<CryoSparcPart> OwnFirst => _parts.OrderBy(part => part.Name.IsPassthrough);

    /// <summary>A .cs file, with the files beside it that belong to it.</summary>
    public static CryoSparcDataset Open(string path, FileScope scope, NoticeLog notices) => Build(path, dataset =>
    {
        dataset._parts.Add(new(NpyFile.Open(path)));
        foreach (Func<string, bool> isNeeded in NeededFields)
        {
            CryoSparcPart[] holders = [.. dataset._parts.Where(part => part.FieldNames.Any(isNeeded))];
            bool mayBeStale = holders.Length > 0;
            if (holders.All(part => part.Name.IsPassthrough)
                && (!mayBeStale || dataset._parts[0].Name.IsPassthrough)
                && dataset.FindCompanion(isNeeded, ofThisJobOnly: mayBeStale, scope) is { } companion)
            {
                dataset._parts.Add(new(NpyFile.Open(companion)));
                string name = System.IO.Path.GetFileName(path);
                notices.Inform(mayBeStale
                    ? $"{name} has what went into its job. The job's own results are taken from {companion}."
                    : $"Fields that {name} lacks are taken from {companion}.");
            }
        }
    });

    /// <summary>The files that a group names, each for the slots that it names it for.</summary>
    public static CryoSparcDataset Open(CryoSparcGroup group, FileScope scope) => Build(group.Path, dataset =>
    {
        IEnumerable<IGrouping<string, string>> files = group.Metafiles.Keys
            .Where(slot => UsedSlots.Contains(slot) || CryoSparcAlignments.IsIn3D($"{slot}/"))
            .GroupBy(slot => group.Locate(slot, scope))
            .OrderBy(file => new CryoSparcName(file.Key).IsPassthrough);
        foreach (IGrouping<string, string> file in group.Type is "particle" or "" ? files : [])
        {
            dataset._parts.Add(new(NpyFile.Open(file.Key), [.. file]));
        }

        if (dataset._parts.Count == 0)
        {
            throw new InputException(
                group.Path,
                null,
                $"This is a cryoSPARC group of the type \"{TableReader.Excerpt(group.Type)}\" with no particle images.",
                "Give the particles of a 3D refinement, such as J24_particles.csg.");
        }

        if (dataset._parts is [{ HasUids: false, File.Count: > 0 } first, _, ..])
        {
            throw first.File.Damaged("It has no uid by which to join it to the group's other files.");
        }
    });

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

    /// <summary>Reads a 64-bit id, which has more digits than a double.</summary>
    public Func<ulong>? Id(string name) => Find(name) is (var part, { IsNumber: true, Elements: 1 } field)
        ? () => field.Bits(part.File.Record(part.Row))
        : null;

    public Func<string>? Text(string name) => Find(name) switch
    {
        null => null,
        var (part, field) when field is { IsText: true, Elements: 1 } => () => field.Text(part.File.Record(part.Row)),
        var (part, _) => throw part.File.Damaged($"Its field {name} does not hold text."),
    };

    public int Elements(string name) => Find(name)?.Field.Elements ?? 0;

    public void Dispose() => _parts.ForEach(part => part.Dispose());

    private static CryoSparcDataset Build(string path, Action<CryoSparcDataset> addParts)
    {
        var dataset = new CryoSparcDataset(path);
        try
        {
            addParts(dataset);
            return dataset;
        }
        catch
        {
            dataset.Dispose();
            throw;
        }
    }

    /// <summary>All that concerns 3D alignment comes from one file, so that no two jobs' results are mixed.</summary>
    private (CryoSparcPart Part, NpyField Field)? Find(string name)
    {
        IEnumerable<CryoSparcPart> parts = CryoSparcAlignments.IsIn3D(name)
            ? OwnFirst.Where(part => part.FieldNames.Any(CryoSparcAlignments.IsPose)).Take(1)
            : OwnFirst;
        return parts.FirstOrDefault(part => part.FieldNames.Contains(name)) is { } found
            ? (found, found.File.Field(name)!)
            : null;
    }

    /// <summary>The file of the other kind with most of these rows; of equals, this job's and the shortest.</summary>
    private string? FindCompanion(Func<string, bool> isNeeded, bool ofThisJobOnly, FileScope scope)
    {
        CryoSparcName named = _parts[0].Name;
        string[] matches = !_parts[0].HasUids ? [] :
        [
            .. (from sibling in CryoSparcName.LatestIn(System.IO.Path.GetDirectoryName(Path)!)
                let isForeign = sibling.IsOfAnotherJobThan(named)
                where sibling.IsPassthrough != named.IsPassthrough && !(ofThisJobOnly && isForeign)
                let path = scope.TryResolve(sibling.Path)
                where path is not null
                let rows = CountRows(path, isNeeded)
                where rows.Shared > 0
                group path by (rows.Shared, !isForeign, -rows.All)).MaxBy(equals => equals.Key)?.ToArray() ?? [],
        ];

        // A job's passthrough files all repeat its input. Its own files differ.
        return matches.Length > 1 && named.IsPassthrough
            ? throw new InputException(
                Path,
                null,
                $"This passthrough file could go with {matches[0]} or {matches[^1]}.",
                "Give that file in its place.")
            : matches.FirstOrDefault();
    }

    /// <summary>A file that serves only some rows is still taken, so that the first one it lacks is named.</summary>
    private (int Shared, int All) CountRows(string sibling, Func<string, bool> isNeeded)
    {
        Span<byte> start = stackalloc byte[8];
        using (var handle = InputFile.OpenHandle(sibling))
        {
            InputFile.ReadAt(handle, sibling, 0, start);
        }

        using CryoSparcPart? part = NpyFile.Recognises(start) ? new(NpyFile.Open(sibling)) : null;
        return part is not null && part.FieldNames.Any(isNeeded)
            ? (Enumerable.Range(0, _parts[0].File.Count).Count(row => part.RowOf(_parts[0].Uid(row)) is not null),
                part.File.Count)
            : default;
    }
}
