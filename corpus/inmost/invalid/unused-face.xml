<ParallelMesh><Mesh>
<Nodes><![CDATA[
0 0 0
1 0 0
1 1 0
0 1 0
0 0 1
1 0 1
1 1 1
0 1 1
]]></Nodes>
<Faces><Connections><![CDATA[
4 3 2 1 0
3 0 1 6
]]></Connections></Faces>
<Cells><Connections><![CDATA[
8 0 1 2 3 4 5 6 7
]]></Connections></Cells>
</Mesh></ParallelMesh>
