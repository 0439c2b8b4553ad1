Option Explicit
Option Private Module

' Lists are text: character 31 ends a field, and character 30 ends a record.

Private Const MOST_CHOICES As Long = 2000

Public Function Record(ParamArray fields() As Variant) As String
    Dim field As Variant, joined As String
    For Each field In fields
        joined = joined & field & Chr$(31)
    Next field
    Record = joined & Chr$(30)
End Function

' A property of a range is Null when it holds for some cells only.
Private Function Anywhere(ByVal flag As Variant) As Boolean
    If IsNull(flag) Then Anywhere = True Else Anywhere = flag
End Function

Public Function SelectedAreas(ByVal book As Object) As String
    Dim area As Object, found As String
    If TypeName(book.Windows(1).Selection) <> "Range" Then Exit Function
    For Each area In book.Windows(1).Selection.Areas
        found = found & Record(area.Worksheet.Name, area.Address)
    Next area
    SelectedAreas = found
End Function

' The first record is the active cell, from which Excel spells relative references.
Public Function ListNames(ByVal book As Object) As String
    Dim defined As Object, found As String
    found = Record(1, 1)
    On Error Resume Next ' a chart sheet has no active cell, and a damaged name has no text
    found = Record(ActiveCell.Row, ActiveCell.Column)
    For Each defined In book.Names
        found = found & Record(defined.Name, defined.RefersTo)
    Next defined
    ListNames = found
End Function

Public Function HidesFormulas(ByVal sheet As Object) As Boolean
    If sheet.ProtectContents Then HidesFormulas = Anywhere(sheet.UsedRange.FormulaHidden)
End Function

' With a filter on, SUBTOTAL takes every hidden row for a filtered one.
Public Function ListHiddenRows(ByVal sheet As Object) As String
    Dim strip As Object, found As String
    For Each strip In sheet.UsedRange.Rows
        If strip.EntireRow.Hidden Then found = found & Record(strip.Row, IIf(sheet.FilterMode, 1, 0))
    Next strip
    ListHiddenRows = found
End Function

Public Function ListTables(ByVal sheet As Object) As String
    Dim table As Object, heading As Object, headings As String, found As String
    For Each table In sheet.ListObjects
        headings = ""
        For Each heading In table.ListColumns
            headings = headings & Chr$(31) & heading.Name
        Next heading
        found = found & Record(table.Name, table.Range.Address, IIf(table.ShowHeaders, 1, 0), _
            IIf(table.ShowTotals, 1, 0) & headings)
    Next table
    ListTables = found
End Function

' The cells that each array formula fills, whether entered as one or dynamic.
Public Function ListArrays(ByVal sheet As Object) As String
    Dim strip As Object, cell As Object, filled As Object, found As String
    If Not HoldsArray(sheet.UsedRange) Then Exit Function
    For Each strip In sheet.UsedRange.Rows
        If HoldsArray(strip) Then
            For Each cell In strip.Cells
                If HoldsArray(cell) Then
                    Set filled = FilledBy(cell)
                    If filled.Row = cell.Row And filled.Column = cell.Column Then
                        found = found & Record(filled.Address)
                    End If
                End If
            Next cell
        End If
    Next strip
    ListArrays = found
End Function

Private Function HoldsArray(ByVal block As Object) As Boolean
    Dim found As Boolean
    found = Anywhere(block.HasArray)
    On Error Resume Next ' Excel 2019 and earlier have neither of these
    If Not found Then found = Anywhere(block.HasSpill)
    If Not found Then found = Anywhere(block.SavedAsArray)
    HoldsArray = found
End Function

Private Function FilledBy(ByVal cell As Object) As Object
    Dim spills As Boolean
    On Error Resume Next
    spills = cell.HasSpill
    On Error GoTo 0
    If spills Then
        Set FilledBy = cell.SpillParent.SpillingToRange
    ElseIf cell.HasArray Then
        Set FilledBy = cell.CurrentArray
    Else
        Set FilledBy = cell
    End If
End Function

Public Function ListChoices(ByVal sheet As Object) As String
    Dim checked As Object, cell As Object, source As String, found As String, seen As Long
    On Error Resume Next ' it is an error to find none
    Set checked = Intersect(sheet.Cells.SpecialCells(xlCellTypeAllValidation), sheet.UsedRange)
    On Error GoTo 0
    If checked Is Nothing Then Exit Function
    For Each cell In checked.Cells
        If cell.Validation.Type = xlValidateList Then
            source = cell.Validation.Formula1
            If Left$(source, 1) <> "=" Then
                source = Replace(source, Application.International(xlListSeparator), ",")
            End If
            found = found & Record(cell.Address, source)
        End If
        seen = seen + 1
        If seen = MOST_CHOICES Then Exit For
    Next cell
    ListChoices = found
End Function

' For the Mac, where Python gets an error as a blank. CStr gives a word and the error's number.
Public Function ListErrors(ByVal block As Object) As String
    Dim shown As Variant, down As Long, across As Long, found As String
    shown = block.Value2
    If IsError(shown) Then found = Record(0, 0, Right$(CStr(shown), 4))
    If IsArray(shown) Then
        For down = 1 To UBound(shown, 1)
            For across = 1 To UBound(shown, 2)
                If IsError(shown(down, across)) Then
                    found = found & Record(down - 1, across - 1, Right$(CStr(shown(down, across)), 4))
                End If
            Next across
        Next down
    End If
    ListErrors = found
End Function

Public Function CellObstacle(ByVal sheet As Object, ByVal addresses As String) As String
    Dim area As Object
    If sheet.FilterMode Then
        CellObstacle = Record("filtered", "A1")
    ElseIf sheet.ProtectContents Then
        For Each area In sheet.Range(addresses).Areas
            If Anywhere(area.Locked) Then
                CellObstacle = Record("locked", area.Address)
                Exit Function
            End If
        Next area
    End If
End Function

Public Function SheetObstacle(ByVal book As Object, ByVal wanted As String) As String
    Dim sheet As Object
    For Each sheet In book.Worksheets
        If sheet.Name = wanted Then
            If sheet.FilterMode Then SheetObstacle = "filtered"
            If sheet.ProtectContents Then SheetObstacle = "protected"
        End If
    Next sheet
    If book.ProtectStructure Then SheetObstacle = "structure"
End Function
