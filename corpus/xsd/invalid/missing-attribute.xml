<track>
<title>Two stops</title>
<stop id="a"/>
<stop id="b" x="1.5"/>
</track>
