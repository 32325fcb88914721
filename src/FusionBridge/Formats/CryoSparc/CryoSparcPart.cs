namespace FusionBridge.Formats;

/// <summary>One of the .cs files that make up a dataset, with a current row.</summary>
/// <param name="slots">The groups of fields that it is to supply, such as "ctf"; null for all that it has.</param>
internal sealed class CryoSparcPart(NpyFile file, string[]? slots = null) : IDisposable
{
    private readonly NpyField? _uid = file.Field("uid");
    private Dictionary<ulong, int>? _rows;

    public NpyFile File => file;

    public CryoSparcName Name { get; } = new(file.Path);

    public int Row { get; set; }

    public bool HasUids => _uid is { IsNumber: true, Elements: 1 } && file.Count > 0;

    public IEnumerable<string> FieldNames =>
        file.FieldNames.Where(name => slots?.Contains(name.Split('/')[0]) != false);

    public ulong Uid(int row) => _uid!.Bits(file.Record(row));

    public int? RowOf(ulong uid)
    {
        if (_rows is null)
        {
            _rows = new(file.Count);
            for (int row = 0; HasUids && row < file.Count; row++)
            {
                _rows.TryAdd(Uid(row), row);
            }
        }

        return _rows.TryGetValue(uid, out int found) ? found : null;
    }

    public void Dispose() => file.Dispose();
}
